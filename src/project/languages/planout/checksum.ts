import {pythonFloat} from '../../../core/planout/python-text.js'
import {hexDigest} from '../../digest.js'
import {entriesOf, field, itemsOf, type Located, textOf} from '../../source/located.js'

const MOST_PATHS = 1024
const MOST_BYTES_HASHED = 2 ** 23
/** Marks where a salt may go. No dump holds it otherwise, since it is always escaped. */
const GAP = '\0'

/** A way through a script, as bits: one for each operator that it salts, and RETURNED. */
type Path = bigint
const RETURNED = 1n

function dumpText(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(text).replace(/[^ -~]/g, escape)
}

/** The file as Python's `json.dumps` writes it after `json.loads`. `lastIn` can add to the end of a map. */
function dump(node: Located, lastIn?: (map: Located) => string): string {
  if (node.kind === 'list') return `[${node.items.map((item) => dump(item, lastIn)).join(', ')}]`
  if (node.kind === 'map') {
    const entries = entriesOf(node).map(({key, value}) => `${dumpText(key)}: ${dump(value, lastIn)}`)
    return `{${entries.join(', ')}${lastIn?.(node) ?? ''}}`
  }
  if (typeof node.value === 'string') return dumpText(node.value)
  if (typeof node.value !== 'number') return String(node.value)
  return /^-?\d+$/.test(node.text) ? String(BigInt(node.text)) : pythonFloat(node.value)
}

const checksumOf = (text: string): string => hexDigest('sha1', text).slice(0, 8)

/** PlanOut's `checksum` of this compiled script, before it has run. */
export function planoutChecksum(compiled: Located): string {
  return checksumOf(dump(compiled))
}

/** The operators that get a variable's name as their salt when they are assigned to it. */
type Salted = Map<Located, {bit: Path; name: string}>

const capped = (paths: Path[]): Path[] => [...new Set(paths)].slice(0, MOST_PATHS)

/** Where the `paths` that reach a statement can lead. What it can salt is added to `salted`. */
function pathsThrough(node: Located | undefined, paths: Path[], salted: Salted): Path[] {
  const extended = (bit: Path): Path[] => paths.map((path) => (path & RETURNED ? path : path | bit))
  const op = textOf(field(node, 'op'))
  switch (op) {
    case 'seq':
      return itemsOf(field(node, 'seq')).reduce((reached, step) => pathsThrough(step, reached, salted), paths)
    case 'cond':
    case 'switch': {
      const branches = itemsOf(field(node, op === 'cond' ? 'cond' : 'cases'))
      const hasElse = branches.some((branch) => textOf(field(branch, 'if')) === 'true')
      const taken = branches.flatMap((branch) =>
        pathsThrough(field(branch, op === 'cond' ? 'then' : 'result'), paths, salted),
      )
      return capped(hasElse ? taken : [...paths, ...taken])
    }
    case 'return':
      return extended(RETURNED)
    case 'set': {
      const value = field(node, 'value')
      if (!value || !field(value, 'op') || field(value, 'salt')) return paths
      const bit = 2n << BigInt(salted.size)
      salted.set(value, {bit, name: textOf(field(node, 'var')) ?? ''})
      return extended(bit)
    }
    default:
      return paths
  }
}

/** An app that loads the script once keeps the salts of earlier users, so it logs the unions of paths too. */
function withUnions(paths: Path[]): Path[] {
  let all = paths
  for (const path of paths) if (all.length < MOST_PATHS) all = capped([...all, ...all.map((other) => other | path)])
  return all
}

/**
 * The checksums that PlanOut can log for a compiled script, up to a cap. Its interpreter writes a salt into each operator
 * that it assigns, and takes the checksum afterwards. The first is the one once every assignment has run.
 */
export function loggedChecksums(compiled: Located): string[] {
  const salted: Salted = new Map()
  const paths = capped(pathsThrough(compiled, [0n], salted).map((path) => path & ~RETURNED))
  const gaps: {bit: Path; text: string}[] = []
  const template = dump(compiled, (map) => {
    const salt = salted.get(map)
    if (salt) gaps.push({bit: salt.bit, text: `, "salt": ${dumpText(salt.name)}`})
    return salt ? GAP : ''
  })
  const pieces = template.split(GAP)
  const everything = (2n << BigInt(salted.size)) - 2n
  return [...new Set([everything, 0n, ...withUnions(paths)])]
    .slice(0, 2 + MOST_BYTES_HASHED / template.length)
    .map((path) =>
      checksumOf(gaps.map(({bit, text}, i) => pieces[i]! + (path & bit ? text : '')).join('') + pieces.at(-1)!),
    )
}
