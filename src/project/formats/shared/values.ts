// The params and levels that users are given.
import type {Json, JsonMap} from '../../../core/base/json-value.js'
import type {Report} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import {entriesOf, type Located, type Scalar} from '../../source/located.js'
import {emptyValueHint} from './validate.js'

/** Under a key that speaks of a version, numbers are text if one of them, like 4.10, would lose a digit. */
function holdsVersions(key: string, nodes: Located[]): boolean {
  return (
    /version/i.test(key) &&
    nodes.some((node) => node.kind === 'scalar' && typeof node.value === 'number' && /^\d+\.\d+0$/.test(node.text))
  )
}

function readScalar(node: Scalar, asText: boolean, report: Report): Json {
  const {value, text, at} = node
  const commentHint = value === null && text === '' ? emptyValueHint(node) : undefined
  if (commentHint) report({code: 'schema', at, message: 'This value is empty.', hint: commentHint})
  if (typeof value !== 'number') return value
  if (asText || /^0\d+$/.test(text)) return text
  if (Number.isFinite(value) && (!/^[+-]?\d+$/.test(text) || Number.isSafeInteger(value))) return value
  report({
    code: 'out-of-range',
    at,
    message: `${text} cannot be held exactly as a number.`,
    hint: 'Put quotes around it.',
  })
  return text
}

/** A value for users, under this key. `007` stays text, and a number that would reach them rounded is refused. */
export function readValue(key: string, node: Located, report: Report): Json {
  if (node.kind === 'scalar') return readScalar(node, holdsVersions(key, [node]), report)
  if (node.kind === 'map') return readParams(node, report)
  const asText = holdsVersions(key, node.items)
  return node.items.map((item) =>
    item.kind === 'scalar' ? readScalar(item, asText, report) : readValue(key, item, report),
  )
}

export function readParams(node: Located | undefined, report: Report): JsonMap {
  return Object.fromEntries(entriesOf(node).map(({key, value}) => [key, readValue(key, value, report)]))
}

/** A factor's levels. An empty one is refused, and so are two spellings of one number. */
export function readLevels(name: string, node: Located, report: Report): Json[] {
  if (node.kind !== 'list') return []
  const items = node.items.filter((item) => {
    const isEmpty = item.kind === 'scalar' && item.text === '' && item.value === null
    if (isEmpty)
      report({code: 'schema', at: item.at, message: `A level of ${quote(name)} is empty.`, hint: emptyValueHint(item)})
    return !isEmpty
  })
  const levels = readValue(name, {...node, items}, report) as Json[]
  const spellings = new Map<Json, string>()
  for (const [i, item] of items.entries()) {
    if (item.kind !== 'scalar' || typeof levels[i] !== 'number') continue
    const first = spellings.get(item.value) ?? item.text
    spellings.set(item.value, first)
    if (first !== item.text) {
      const hint = 'If they are versions, put quotes around each level.'
      report({code: 'schema', at: item.at, message: `${first} and ${item.text} are the same number.`, hint})
    }
  }
  return levels
}
