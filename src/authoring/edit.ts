import type {Json} from '../core/base/json-value.js'
import type {SourceFile} from '../core/base/span.js'
import {parseDocument} from '../project/source/document.js'
import {entriesOf, itemsOf, type Located, type Mapping} from '../project/source/located.js'
import {inlineYaml} from './yaml-text.js'

function mappingAt(node: Located, start: number): Mapping | undefined {
  if (node.kind === 'map' && node.at.start === start) return node
  for (const child of [...itemsOf(node), ...entriesOf(node).map(({value}) => value)]) {
    const found = child.at.start <= start && start < child.at.end ? mappingAt(child, start) : undefined
    if (found) return found
  }
  return undefined
}

/**
 * Sets one key of the map that starts at `start`, by splicing the text, so that comments and layout stay
 * as they are. A new key goes before the design, or else before the map's last key.
 */
export function setKey(file: SourceFile, start: number, key: string, value: Json, before: readonly string[]): string {
  const {text} = file
  const map = mappingAt(
    parseDocument(file, () => {}),
    start,
  )!
  const entries = entriesOf(map).filter(({keyAt}) => keyAt.start >= map.at.start && keyAt.end <= map.at.end)
  const isJson = text[entries[0]?.keyAt.start ?? 0] === '"' && text[map.at.start] === '{'
  const written = isJson ? JSON.stringify(value) : inlineYaml(value)
  const existing = entries.find((entry) => entry.key === key)
  if (existing) {
    const {at} = existing.value
    const own = at.start > existing.keyAt.end
    // An alias points at its anchor's text, which is not this key's to change.
    const [from, to] = own
      ? [at.start, at.start + text.slice(at.start, at.end).trimEnd().length]
      : aliasAfter(text, existing.keyAt.end)
    return text.slice(0, from) + written + text.slice(to)
  }
  const {keyAt} = entries.find((entry) => before.includes(entry.key)) ?? entries.at(-1)!
  const lineStart = text.lastIndexOf('\n', keyAt.start - 1) + 1
  const lead = text.slice(lineStart, keyAt.start)
  const pair = `${isJson ? JSON.stringify(key) : key}: ${written}`
  const inBraces = text[map.at.start] === '{'
  const separator = inBraces && lead.trim() !== '' ? ', ' : `${inBraces ? ',' : ''}\n${lead.replace(/\S/g, ' ')}`
  // Comments straight above a key are about that key, so the new line goes above them.
  const previous = entries[entries.findIndex((entry) => entry.keyAt === keyAt) - 1]?.value
  const blockEnd = previous?.kind === 'scalar' ? previous.at.end : 0
  const above =
    previous && lead.trim() === ''
      ? text.slice(Math.min(lineStart, Math.max(blockEnd, map.at.start) - 1), lineStart)
      : ''
  const comments = /(?<=\n)(?:[ \t]*#.*\n)+$/.exec(above)?.[0].length ?? 0
  const at = comments > 0 ? lineStart - comments : keyAt.start
  return (
    text.slice(0, at) + (comments > 0 ? `${lead}${pair}${inBraces ? ',' : ''}\n` : pair + separator) + text.slice(at)
  )
}

function aliasAfter(text: string, keyEnd: number): [number, number] {
  const from = text.indexOf('*', keyEnd)
  return [from, from + /^[^\s,}\]]+/.exec(text.slice(from))![0].length]
}
