// SQL that reaches into JSON.
import {literal} from './duckdb.js'

const WOULD_CHANGE = String.raw`:\s*-?(?:\d+\.\d+0|\d+\.\d{15,}|0\.0000\d+|[\d.]+[eE][+-]?\d+)\s*[,}]`
const KEYED_NUMBER = String.raw`([{,]\s*"(?:[^"\\]|\\.)*"\s*:\s*)(-?\d[\d.eE+-]*)`

/** DuckDB keeps an integer's digits but prints `4.10` as `4.1`, so such numbers are put in quotes first. */
export const withDigitsKept = (json: string): string =>
  `CASE WHEN regexp_matches(${json}, ${literal(WOULD_CHANGE)})
    THEN regexp_replace(${json}, ${literal(KEYED_NUMBER)}, '\\1"\\2"', 'g') ELSE ${json} END`

export const pointer = (keys: string[]): string =>
  literal(keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join(''))

const MOST_DOTS = 4

/** Every way to read a path as keys, since a key may hold a dot itself. */
function readings(words: string[]): string[][] {
  if (words.length === 1 || words.length > MOST_DOTS + 1) return [words]
  return readings(words.slice(1)).flatMap(([next, ...rest]) => [
    [`${words[0]}.${next}`, ...rest],
    [words[0]!, next!, ...rest],
  ])
}

/** The text at the first of the paths that the JSON has. */
export function textAt(json: string, paths: string[]): string {
  const found = paths
    .flatMap((path) => readings(path.split('.')))
    .map((keys) => `json_extract_string(${withDigitsKept(json)}, ${pointer(keys)})`)
  return `CASE WHEN json_valid(${json}) THEN nullif(coalesce(${found.join(', ')}), '') END`
}
