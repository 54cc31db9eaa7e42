// Edits splice the text of a YAML or JSON file, so that comments and layout stay as they are.
import {isMap, type Json, type JsonMap} from '../core/base/json-value.js'
import type {SourceFile, Span} from '../core/base/span.js'
import {parseDocument} from '../project/source/document.js'
import {
  entriesOf,
  type Entry,
  field,
  itemsOf,
  type Located,
  type Mapping,
  toJson,
  toJsonMap,
} from '../project/source/located.js'
import {inlineYaml} from './yaml-text.js'

function mappingAt(node: Located, start: number): Mapping | undefined {
  if (node.kind === 'map' && node.at.start === start) return node
  for (const child of [...itemsOf(node), ...entriesOf(node).map(({value}) => value)]) {
    const found = child.at.start <= start && start < child.at.end ? mappingAt(child, start) : undefined
    if (found) return found
  }
  return undefined
}

const rootOf = (file: SourceFile): Located => parseDocument(file, () => {})

/** Less those that `<<` merges in. */
const ownEntries = (map: Located): Entry[] =>
  entriesOf(map).filter(({keyAt}) => keyAt.start >= map.at.start && keyAt.end <= map.at.end)

/** An alias points at its anchor's text, which is not this key's to change. */
const holdsItsValue = ({keyAt, value}: Entry): boolean => value.at.start > keyAt.end

const endOf = ({at}: Located): number => at.start + at.file.text.slice(at.start, at.end).trimEnd().length

const splice = (text: string, at: number, added: string, end = at): string =>
  text.slice(0, at) + added + text.slice(end)

function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from)
  return end < 0 ? text.length : end
}

const indentAt = (text: string, at: number): string =>
  text.slice(text.lastIndexOf('\n', at - 1) + 1, at).replace(/\S/g, ' ')

/** Writes values on one line, as the map that they go into does. */
function writerFor(map: Located): (value: Json) => string {
  const {file, start} = map.at
  const isJson = file.text[start] === '{' && file.text[ownEntries(map)[0]?.keyAt.start ?? 0] === '"'
  return isJson ? inlineJson : inlineYaml
}

function inlineJson(value: Json): string {
  return JSON.stringify(value, null, 1)
    .replace(/(?<=[[{])\n *|\n *(?=[\]}])/g, '')
    .replace(/\n */g, ' ')
}

const blockLines = (map: JsonMap): string[] =>
  Object.entries(map).map(([key, value]) => `${inlineYaml(key)}: ${inlineYaml(value)}`)

function replaceValue(text: string, entry: Entry, written: string): string {
  const {keyAt, value} = entry
  const [from, to] = holdsItsValue(entry) ? [value.at.start, endOf(value)] : aliasAfter(text, keyAt.end)
  if (from < to) return splice(text, from, written, to)
  return splice(text, text.indexOf(':', keyAt.end) + 1, ` ${written}`)
}

/** Adds a pair in front of the first key that `before` names, or else at the end. */
function addPair(map: Located, pair: string, before: readonly string[]): string {
  const {text} = map.at.file
  const entries = ownEntries(map)
  const inBraces = text[map.at.start] === '{'
  const next = entries.find((entry) => before.includes(entry.key))
  const last = entries.at(-1)!
  if (!next && holdsItsValue(last)) {
    const end = endOf(last.value)
    if (!inBraces) return splice(text, lineEnd(text, end), `\n${indentAt(text, last.keyAt.start)}${pair}`)
    if (!text.slice(map.at.start, map.at.end).includes('\n')) return splice(text, end, `, ${pair}`)
  }
  const {keyAt} = next ?? last
  const lineStart = text.lastIndexOf('\n', keyAt.start - 1) + 1
  const lead = text.slice(lineStart, keyAt.start)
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
  return splice(text, at, comments > 0 ? `${lead}${pair}${inBraces ? ',' : ''}\n` : pair + separator)
}

function withPath(node: Located | undefined, [key, ...rest]: readonly string[], value: Json): Json {
  return key === undefined ? value : {...toJsonMap(node), [key]: withPath(field(node, key), rest, value)}
}

function setIn(map: Located, [key, ...rest]: readonly string[], value: Json, before: readonly string[]): string {
  const {text} = map.at.file
  const existing = ownEntries(map).find((entry) => entry.key === key)
  if (rest.length > 0 && existing && holdsItsValue(existing) && ownEntries(existing.value).length > 0)
    return setIn(existing.value, rest, value, [])
  // What came through an alias or a merge is written out, so that its source stays as it is.
  const whole = withPath(field(map, key!), rest, value)
  const write = writerFor(map)
  if (existing) return replaceValue(text, existing, write(whole))
  const indent = `\n${indentAt(text, ownEntries(map)[0]!.keyAt.start)}  `
  const asBlock = rest.length > 1 && text[map.at.start] !== '{' && isMap(whole)
  return addPair(
    map,
    `${write(key!)}:${asBlock ? indent + blockLines(whole).join(indent) : ` ${write(whole)}`}`,
    before,
  )
}

/** Sets the value that `path` leads to from the map that starts at `start`. A new key goes in front of those in `before`. */
export function setKey(
  file: SourceFile,
  start: number,
  path: readonly string[],
  value: Json,
  before: readonly string[],
): string {
  return setIn(mappingAt(rootOf(file), start)!, path, value, before)
}

/** Appends an item to the list under a top-level key. */
export function appendItem(file: SourceFile, key: string, item: JsonMap): string {
  const {text} = file
  const root = rootOf(file)
  const write = writerFor(root)
  const entry = ownEntries(root).find((each) => each.key === key)
  const list = field(root, key)
  const last = itemsOf(list).at(-1)
  const inBlock = (indent: string): string => `\n${indent}- ${blockLines(item).join(`\n${indent}  `)}`
  if (!entry || !list || !last || !holdsItsValue(entry)) {
    if (last || text[root.at.start] === '{') return setIn(root, [key], [...itemsOf(list).map(toJson), item], [])
    const block = inBlock(`${indentAt(text, ownEntries(root)[0]!.keyAt.start)}  `)
    if (!entry) return addPair(root, `${key}:${block}`, [])
    const emptied = replaceValue(text, entry, '')
    const end = lineEnd(emptied, entry.keyAt.end)
    return splice(emptied, emptied.slice(0, end).trimEnd().length, block, end)
  }
  if (text[list.at.start] !== '[')
    return splice(text, lineEnd(text, endOf(list)), inBlock(indentAt(text, list.at.start)))
  const end = endOf(last)
  const rest = text.slice(end, lineEnd(text, end))
  // A comment at the end of the last item's line stays beside that item.
  const tail = /^\s*(,?)\s*(?:(?:#|\/\/).*)?$/.exec(rest)
  if (!tail) return splice(text, end, `, ${write(item)}`)
  const line = `\n${indentAt(text, last.at.start)}${write(item)}${tail[1]}`
  return splice(text, end, (tail[1] ? '' : ',') + rest + line, end + rest.length)
}

function aliasAfter(text: string, keyEnd: number): [number, number] {
  const from = text.indexOf('*', keyEnd)
  return [from, from + /^[^\s,}\]]+/.exec(text.slice(from))![0].length]
}

/** The keys of the map that `path` leads to from the map at `at`. */
export function keysAt(at: Span, path: readonly string[]): string[] {
  const map = path.reduce<Located | undefined>(field, mappingAt(rootOf(at.file), at.start))
  return entriesOf(map).map(({key}) => key)
}
