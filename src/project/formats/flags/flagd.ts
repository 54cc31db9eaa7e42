// flagd's flag definitions. flagd only logs a breach of its schema, so most mistakes here are tolerated.
import type {Json} from '../../../core/base/json-value.js'
import type {Report} from '../../../core/base/problem.js'
import {closest, suggest} from '../../../core/base/suggest.js'
import {quote} from '../../../core/base/words.js'
import {PERCENTS, WHOLE_BUCKETS} from '../../../core/flags/flagd/bucketing.js'
import {type Call, callsIn, type FlagdProgram, pathOf, TARGETING_KEY} from '../../../core/flags/flagd/logic.js'
import type {FlagLibraries} from '../../../core/flags/runtime.js'
import type {Flag, FlagRuntimeName, FlagStep, FlagVariant} from '../../../core/model/flag.js'
import {entriesOf, type Entry, field, itemsOf, type Located, scalarOf, textOf, toJson} from '../../source/located.js'
import {about} from '../shared/reading.js'
import {readDraw} from './flagd-draws.js'
import {branchesOf, formOf, readLogic} from './flagd-logic.js'
import {readsOf} from './flagd-reads.js'
import {checkTargeting} from './flagd-traps.js'

const FLAG_KEYS = ['state', 'variants', 'defaultVariant', 'targeting', 'metadata', 'key', 'description']
const STATES = ['ENABLED', 'DISABLED']

const definitionOf = (root: Located): Located => field(field(root, 'spec'), 'flagSpec') ?? root
const isNull = (node: Located): boolean => node.kind === 'scalar' && node.value === null

export function isFlagd(root: Located): boolean {
  const definition = definitionOf(root)
  const flags = field(definition, 'flags')
  if (definition !== root) return true
  if (!flags || flags.kind === 'scalar') return false
  const each = [...itemsOf(flags), ...entriesOf(flags).map(({value}) => value)]
  if (each.some((flag) => ['state', 'variants', 'defaultVariant'].some((key) => field(flag, key)))) return true
  return entriesOf(root).every(({key}) => ['flags', 'metadata', '$schema', '$evaluators'].includes(key))
}

function flagEntries(definition: Located, report: Report): Entry[] {
  const flags = field(definition, 'flags')
  if (!flags || flags.kind === 'scalar')
    report({code: 'schema', at: (flags ?? definition).at, message: '"flags" should be a map or a list of flags.'})
  if (flags?.kind !== 'list') return entriesOf(flags)
  const entries = new Map<string, Entry>()
  for (const value of flags.items) {
    const key = scalarOf(field(value, 'key'))
    if (typeof key?.value !== 'string' || key.value === '') {
      report({code: 'schema', at: (key ?? value).at, message: 'A flag in a list needs a "key" that is text.'})
      continue
    }
    // flagd keeps flags of one key apart by their flag set, which only a caller can choose between.
    if (entries.has(key.value))
      report({
        code: 'duplicate-name',
        at: key.at,
        message: `Two flags have the key ${quote(key.value)}. Choosing between flag sets is not reproduced.`,
        hint: 'Keep each flag set in a file of its own.',
      })
    else entries.set(key.value, {key: key.value, keyAt: key.at, value})
  }
  return [...entries.values()]
}

function checkKeys({keyAt, value: node}: Entry, report: Report): void {
  for (const {key, keyAt: at} of entriesOf(node)) {
    const meant = FLAG_KEYS.includes(key) ? undefined : closest(key, FLAG_KEYS)
    // Go matches the names of fields in any case.
    if (meant && meant.toLowerCase() === key.toLowerCase())
      report({
        code: 'schema',
        at,
        message: `Only some of flagd's readers take ${quote(key)} for ${quote(meant)}, and that is not reproduced.`,
        hint: `Write ${quote(meant)}.`,
      })
    else if (meant)
      report({
        code: 'schema',
        at,
        message: `flagd ignores the key ${quote(key)}.`,
        hint: `Did you mean ${quote(meant)}?`,
        tolerated: true,
      })
  }
  const state = field(node, 'state')
  if (!STATES.includes(textOf(state) ?? ''))
    report({
      code: 'schema',
      at: state?.at ?? keyAt,
      message: '"state" should be "ENABLED" or "DISABLED". flagd takes any other text, or none, to mean enabled.',
      tolerated: !state || isNull(state) || typeof scalarOf(state)?.value === 'string',
    })
}

const typeOf = (value: Json): string =>
  value === null ? 'null' : typeof value === 'object' ? 'an object' : `a ${typeof value}`

function readVariants({keyAt, value: flag}: Entry, report: Report): FlagVariant[] {
  const node = field(flag, 'variants')
  const entries = entriesOf(node)
  const variants = entries.map(({key, value}) => ({name: key, value: toJson(value)}))
  const [first] = variants
  if (!first) {
    const tolerated = !node || isNull(node) || node.kind === 'map'
    report({
      code: 'schema',
      at: node?.at ?? keyAt,
      message: '"variants" should map at least one name to a value.',
      tolerated,
    })
    return []
  }
  const odd = variants.findIndex(({value}) => typeOf(value) !== typeOf(first.value))
  if (odd >= 0)
    report({
      code: 'type-mismatch',
      at: entries[odd]!.value.at,
      message: `${quote(variants[odd]!.name)} is ${typeOf(variants[odd]!.value)} and ${quote(first.name)} is ${typeOf(first.value)}. A caller asks for one type, and gets its own default for the other.`,
      tolerated: true,
    })
  return variants
}

function readDefault(node: Located | undefined, names: string[], report: Report): string | undefined {
  if (!node || isNull(node)) return undefined
  const name = toJson(node)
  const rejected = 'so flagd rejects the whole file'
  if (typeof name !== 'string') {
    report({
      code: 'schema',
      at: node.at,
      message: `"defaultVariant" is not text, ${rejected}.`,
      hint: 'Put the name in quotes.',
    })
    return undefined
  }
  if (name !== '' && !names.includes(name))
    report({
      code: 'unknown-name',
      at: node.at,
      message: `There is no variant ${quote(name)}, ${rejected}.`,
      hint: suggest(name, names),
    })
  return name || undefined
}

function caveatsOf(calls: Call[]): string[] {
  const paths = calls.filter(({op}) => op === 'var').map(pathOf)
  return [
    ...(paths.includes('$flagd.timestamp') ? ['It reads the clock, which --now sets.'] : []),
    ...(paths.includes(undefined)
      ? ['It computes the name of an attribute, so made-up users may lack that attribute.']
      : []),
  ]
}

function readFlag(
  entry: Entry,
  evaluators: Located | undefined,
  runtime: FlagRuntimeName,
  report: Report,
  libraries: FlagLibraries,
): Flag<FlagdProgram> {
  const {key: name, keyAt: at, value: node} = entry
  const isLegacy = runtime === 'flagd-legacy'
  checkKeys(entry, report)
  const variants = readVariants(entry, report)
  const names = variants.map((variant) => variant.name)
  const defaultNode = field(node, 'defaultVariant')
  const defaultVariant = readDefault(defaultNode, names, report)
  const targeting = field(node, 'targeting')
  const isTargeted = targeting && !(targeting.kind === 'map' && targeting.entries.size === 0)
  const branches = isTargeted ? branchesOf(readLogic(targeting, evaluators, name, report)) : []
  checkTargeting(branches, names, isLegacy, libraries, report)
  const calls = branches.flatMap(({when, then}) => [...(when ? callsIn(when) : []), ...callsIn(then)])
  const draws = calls
    .filter(({op}) => op === 'fractional')
    .map((call, index) => readDraw(call, index, name, isLegacy ? PERCENTS : WHOLE_BUCKETS))
  const steps = branches.map(({name: step, when, then}): FlagStep => ({
    name: step,
    at: (when ?? then).at,
    form: {...(when && {when: formOf(when, name)}), then: formOf(then, name)},
  }))
  return {
    kind: 'flag',
    name,
    at,
    description: textOf(field(node, 'description') ?? field(field(node, 'metadata'), 'description')) ?? '',
    runtime,
    unit: TARGETING_KEY,
    enabled: textOf(field(node, 'state')) !== 'DISABLED',
    variants,
    steps: [...steps, {name: 'default', at: defaultNode?.at ?? at, form: {default: defaultVariant ?? null}}],
    draws,
    reads: readsOf(branches, names),
    caveats: caveatsOf(calls),
    program: {branches, defaultVariant},
  }
}

/** An evaluator is read at each use, and its mistakes are told once. */
function once(report: Report): Report {
  const told = new Set<string>()
  return (problem) => {
    const key = `${problem.at.start} ${problem.message}`
    if (!told.has(key)) report(problem)
    told.add(key)
  }
}

export function readFlagd(root: Located, runtime: FlagRuntimeName, report: Report, libraries: FlagLibraries): Flag[] {
  const definition = definitionOf(root)
  const reportOnce = once(report)
  return flagEntries(definition, report).flatMap((entry) => {
    if (entry.value.kind === 'map')
      return readFlag(entry, field(definition, '$evaluators'), runtime, about(entry.key, reportOnce), libraries)
    report({code: 'schema', at: entry.value.at, message: `The flag ${quote(entry.key)} should be a map.`})
    return []
  })
}
