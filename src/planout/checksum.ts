import {hexDigest} from '../source/digest.js'
import {entriesOf, type Located} from '../source/located.js'
import {pythonFloat} from './python-text.js'

function dumpText(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(text).replace(/[^ -~]/g, escape)
}

/** The file as Python's `json.dumps` writes it after `json.loads`. */
function dump(node: Located): string {
  if (node.kind === 'list') return `[${node.items.map(dump).join(', ')}]`
  if (node.kind === 'map') {
    const entries = entriesOf(node).map(({key, value}) => `${dumpText(key)}: ${dump(value)}`)
    return `{${entries.join(', ')}}`
  }
  if (typeof node.value === 'string') return dumpText(node.value)
  if (typeof node.value !== 'number') return String(node.value)
  return /^-?\d+$/.test(node.text) ? String(BigInt(node.text)) : pythonFloat(node.value)
}

/** The `checksum` that PlanOut writes in its logs for this compiled script. */
export function planoutChecksum(compiled: Located): string {
  return hexDigest('sha1', dump(compiled)).slice(0, 8)
}
