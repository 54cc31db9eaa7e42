import {UserError} from '../base/errors.js'
import {parseMoment} from '../base/time.js'
import {quote} from '../base/words.js'
import {parseNumber} from '../base/written.js'
import type {AttributeType, Primitive} from '../model/expression.js'
import {USER_ID} from '../model/queries.js'
import {versionKey} from './versions.js'

export const LATITUDE = 'current-lat'
export const LONGITUDE = 'current-lng'

/** Known without being declared. */
export const BUILT_IN_ATTRIBUTES: ReadonlyMap<string, AttributeType> = new Map([
  [USER_ID, 'string'],
  [LATITUDE, 'float'],
  [LONGITUDE, 'float'],
  ['locale', 'string'],
  ['platform', 'string'],
  ['client-version', 'version'],
  ['account-created', 'date'],
])

export const TYPE_NAMES: Record<AttributeType, string> = {
  string: 'text',
  int: 'a whole number',
  float: 'a number',
  bool: 'true or false',
  version: 'a version',
  date: 'a date',
}

/** Types of one family can be compared: whole numbers mix with the others. */
export function family(type: AttributeType): AttributeType {
  return type === 'int' ? 'float' : type
}

function read(type: AttributeType, text: string): Primitive | undefined {
  switch (type) {
    case 'string':
      return text
    case 'bool':
      return /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined
    case 'version':
      return versionKey(text)
    case 'date':
      return parseMoment(text)
    default: {
      const number = parseNumber(text)
      return type === 'int' && !Number.isSafeInteger(number) ? undefined : number
    }
  }
}

/** The value that rules compare: a version's key, a date's milliseconds. Throws if the text does not fit. */
export function comparable(type: AttributeType, text: string): Primitive {
  const value = read(type, text)
  if (value === undefined) throw new UserError(`${quote(text)} is not ${TYPE_NAMES[type]}.`)
  return value
}

/** The value that scripts read: versions and dates stay text. Throws if the text does not fit. */
export function typed(type: AttributeType, text: string): Primitive {
  const value = comparable(type, text)
  return type === 'version' || type === 'date' ? text : value
}
