import {UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import type {Primitive} from '../../core/model/expression.js'
import type {Control, ControlType, Named} from '../../core/model/project.js'
import {typed} from '../../core/rules/attributes.js'
import {decodeToken, UnknownSetError} from '../languages/token.js'
import {field, type Located, type Scalar, scalarOf} from '../source/located.js'
import {about, listed, misspelt, nameOf, oneOf, type Reading} from './shared/reading.js'
import {controlsSchema} from './shared/schemas.js'
import {validate} from './shared/validate.js'

/** A control's entry. One with a mistake lacks a type or a fallback, but rules may still name it. */
export type DeclaredControl = Named & Partial<Control>

/** The typed value that some text spells. Throws if it does not fit. */
export function controlValue(type: ControlType, text: string, sets: Reading['settings']['sets']): Primitive {
  if (type === 'token') decodeToken(text, sets)
  if (type === 'url' && text !== '' && (!URL.canParse(text) || /\s/.test(text))) {
    throw new UserError(`${quote(text)} is not a URL.`, 'Write it in full, as in https://example.com/page.')
  }
  if ((type === 'int' || type === 'float') && text.includes(','))
    throw new UserError(`${quote(text)} is not a number.`, 'Leave out the comma.')
  return type === 'token' || type === 'url' ? text : typed(type, text)
}

export function readControlValue(
  control: DeclaredControl,
  node: Scalar,
  {report, settings, settingsAreKnown}: Reading,
): Primitive | undefined {
  const {name, type} = control
  if (!type) return undefined
  try {
    return controlValue(type, node.text, settings.sets)
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    const unknown = error instanceof UnknownSetError
    if (unknown && !settingsAreKnown) return node.text
    const message = unknown
      ? error.message
      : `${quote(name)} has the type ${type}, and ${error.message.replace(/^The /, 'the ')}`
    report({code: unknown ? 'unknown-name' : 'type-mismatch', at: node.at, message, hint: error.hint})
    return undefined
  }
}

export function readControls(root: Located, reading: Reading): DeclaredControl[] {
  validate(root, controlsSchema, reading.report)
  return listed(root, 'controls').flatMap((entry) => {
    const named = nameOf(field(entry, 'name') ?? misspelt(entry, 'name'))
    if (!named) return []
    const control = {...named, type: oneOf(field(entry, 'type'), ['bool', 'int', 'float', 'string', 'url', 'token'])}
    const fallback = scalarOf(field(entry, 'fallback'))
    const report = about(named.name, reading.report)
    return [{...control, fallback: fallback && readControlValue(control, fallback, {...reading, report})}]
  })
}
