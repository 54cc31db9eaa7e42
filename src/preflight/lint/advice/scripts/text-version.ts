import type {Problem} from '../../../../core/base/problem.js'
import type {CallNode, ScriptNode} from '../../../../core/model/script.js'
import {isOrder} from '../../paths/comparisons.js'
import {isListed} from '../../paths/possible.js'
import {wordsOf} from '../spelling.js'
import type {Advisor} from '../study.js'
import {sidesOf} from './reading.js'

/** A year, as in 2026.01.05, orders well as text. */
const VERSION = /^v?\d{1,3}(?:\.\d+)+(?:[-+][\w.]+)?$/
const VERSION_NAME = /\b(?:(?:app|os)?version|ver|v|build|release|sdk|os)\b/

export const VERSION_HINT = 'Compare an attribute of type "version" in "when", such as (>= client-version "4.9").'

const VERSIONS_AS_TEXT = {
  message: 'A script orders versions as text, where "4.10" is below "4.9", so users of some versions go the wrong way.',
  hint: VERSION_HINT,
}
const NUMBER_AS_TEXT = {
  message: 'A number in quotes is ordered as text, where "10.5" is below "9.5", and against a number the script fails.',
  hint: `Leave out the quotes. Is it a version? ${VERSION_HINT}`,
}

/** A script has no versions, only text. */
export const textVersion: Advisor = ({calls, project, follow}) => {
  const isDeclared = (name: string): boolean => project.settings.attributes.get(name)?.type === 'version'
  const textsAt = (side: ScriptNode): string[] =>
    follow()
      .valuesAt(side)
      .listed.filter((value) => typeof value === 'string')
  const isText = (side: ScriptNode): boolean => follow().valuesAt(side).text === true || textsAt(side).length > 0
  const isVersion = (side: ScriptNode): boolean =>
    isListed(follow().valuesAt(side))
      ? textsAt(side).some((text) => VERSION.test(text))
      : follow()
          .visitsTo(side)
          .some(({term}) => term?.kind === 'input' && isDeclared(term.name))
  const mayBeNumber = (node: CallNode): boolean =>
    follow()
      .sourcesAt(node)
      .inputs.every((name) => !isDeclared(name) && !VERSION_NAME.test(wordsOf(name).join(' '))) &&
    sidesOf(node).every(([side]) => textsAt(side).every((text) => !Number.isNaN(Number(text))))
  return calls
    .filter((node) => isOrder(node.op) && sidesOf(node).some(([side, other]) => isVersion(side) && isText(other)))
    .map((node): Problem => ({
      code: 'bad-value',
      at: node.at,
      ...(mayBeNumber(node) ? NUMBER_AS_TEXT : VERSIONS_AS_TEXT),
    }))
}
