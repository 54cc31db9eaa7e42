import type {Json} from '../base/json-value.js'
import {guessValue, plainJson, Written, WrittenNumber} from '../base/written.js'
import type {Flag} from '../model/flag.js'

function quotedText(text: string): string {
  try {
    return JSON.parse(text) as string
  } catch {
    return text
  }
}

/** An attribute that only flags read, and that has no declared type. JSON stays as it is, and bare text is read as JSON if it is that. */
export function flagValue(name: string, supplied: unknown, flags: Flag[]): Json {
  if (!(supplied instanceof Written) || supplied instanceof WrittenNumber) return plainJson(supplied)
  const {text} = supplied
  if (text.startsWith('"')) return quotedText(text)
  // OpenFeature's key is always text.
  if (name === 'targetingKey') return text
  if (text === 'null') return null
  const value = guessValue(/^(?:TRUE|FALSE|True|False)$/.test(text) ? text.toLowerCase() : text)
  if (typeof value !== 'number' || String(value) === text) return value
  // The price 1.10 is a number, but the version 1.10 is not 1.1.
  return flags.some(({reads}) => reads.get(name)?.some((literal) => typeof literal === 'number')) ? value : text
}
