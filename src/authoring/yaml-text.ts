import {stringify} from 'yaml'
import type {Json} from '../core/base/json-value.js'

/** A value on one line, quoted wherever YAML would read it as something else, in a flow collection too. */
export function inlineYaml(value: Json): string {
  const options = {
    collectionStyle: 'flow',
    flowCollectionPadding: false,
    lineWidth: 0,
    blockQuote: false,
    doubleQuotedAsJSON: true,
  } as const
  const text = stringify([value], options).trim()
  // JSON is YAML too, and is never mistaken for typographic quoting.
  return /[\n“”„‘’‚]/.test(text) ? JSON.stringify(value) : text.slice(1, -1)
}
