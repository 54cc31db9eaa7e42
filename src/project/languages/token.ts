import {UserError} from '../../core/base/errors.js'
import {own} from '../../core/base/json-value.js'
import {suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import {guessScalar} from '../../core/base/written.js'
import type {Primitive} from '../../core/model/expression.js'
import type {SettingSets} from '../../core/model/project.js'

/** Server settings that a client passes through without reading them. */
export type Token = {values: Record<string, Primitive>} | {sets: string[]}

export class UnknownSetError extends UserError {}

const FORMS = 'A token is empty, "values:Name=0.2,Other=0.8" or "sets:SetA,SetB".'

function unescape(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw new UserError(`The token ${quote(text)} is not properly URL-encoded.`)
  }
}

/** Reads a token as a control holds it, or URL-encoded as a client sends it. */
export function parseToken(written: string): Token {
  const text = /^(?:values|sets)%3A/i.test(written) ? unescape(written) : written
  if (text === '') return {values: {}}
  const [, kind, body] = /^(values|sets):(.*)$/s.exec(text) ?? []
  const items = body?.split(',').map((item) => item.trim())
  if (!items || items.includes('')) throw new UserError(`${quote(text)} is not a token.`, FORMS)
  if (kind === 'sets') return {sets: items}
  const entries = items.map((item) => {
    const [name, value, ...extra] = item.split('=').map((part) => part.trim())
    if (!name || !value || extra.length > 0) throw new UserError(`${quote(item)} in a token is not Name=value.`, FORMS)
    return [name, guessScalar(value)] as const
  })
  const values = Object.fromEntries(entries)
  if (Object.keys(values).length < entries.length) throw new UserError(`The token ${quote(text)} sets a name twice.`)
  return {values}
}

/** The settings that a token stands for. Later sets win. */
export function decodeToken(text: string, sets: SettingSets = {}): Record<string, Primitive> {
  const token = parseToken(text)
  if ('values' in token) return token.values
  const entries = token.sets.flatMap((name) => {
    const set = own(sets, name)
    if (set) return Object.entries(set)
    const hint = suggest(name, Object.keys(sets), 'Define it under "sets" in experiment.yaml.')
    throw new UnknownSetError(`There is no set ${quote(name)}.`, hint)
  })
  return Object.fromEntries(entries)
}

/** A token as a control holds it, before URL-encoding. */
export function formatToken(token: Token): string {
  const items = 'sets' in token ? token.sets.map((name) => [name]) : Object.entries(token.values)
  const unfit = items
    .flat()
    .map(String)
    .find((part) => /^$|[,=]|^\s|\s$/.test(part))
  if (unfit !== undefined) {
    throw new UserError(
      `A token cannot hold ${quote(unfit)}.`,
      'Names and values are not empty, and hold no "," or "=".',
    )
  }
  return items.length === 0
    ? ''
    : `${'sets' in token ? 'sets' : 'values'}:${items.map((item) => item.join('=')).join(',')}`
}

/** A token as a client sends it. */
export function encodeToken(token: Token): string {
  return encodeURIComponent(formatToken(token).toWellFormed())
}
