import path from 'node:path'
import {SourceError, UserError} from '../../core/base/errors.js'
import {canonicalJson, compareText, isMap, type Json} from '../../core/base/json-value.js'
import {placeOf, type Span} from '../../core/base/span.js'
import {type Project, type Status, STATUSES} from '../../core/model/project.js'
import {allExperiments, pastExperiments} from '../../core/model/queries.js'
import {LOCK_FILE} from '../discover.js'
import {disk, readSource} from '../disk/files.js'
import type {FileContent} from '../disk/write.js'
import {parseJson} from '../source/json.js'
import {entriesOf, field, type Located, numberOf, textOf, toJson} from '../source/located.js'
import {type HashKind, hashProject, type RuleRecord, ruleRecords} from './hashes.js'
import {experimentUnits, unitChanges} from './units.js'

const LOCK_VERSION = 1
const SECTIONS = {control: 'controls', rule: 'rules', experiment: 'experiments'} as const
const KINDS = Object.keys(SECTIONS) as HashKind[]

export interface LockEntry extends RuleRecord {
  status?: Status | undefined
  /** Left out at 100. */
  traffic?: number | undefined
  winner?: Json | undefined
  segments?: number[] | undefined
  /** It is a flag of flagd or GrowthBook, which the lock records but does not guard. */
  flag?: true | undefined
  /** Where it stands, in a lock that was read. */
  at?: Span
}

export interface Lock extends Record<HashKind, Map<string, LockEntry>> {
  /** The default environment, which is the one that the lock describes, if the project declares any. */
  environment?: string | undefined
}

export function lockPath(project: Project): string {
  return path.join(project.root, LOCK_FILE)
}

const emptyLock = (): Lock => ({control: new Map(), rule: new Map(), experiment: new Map()})

const unlessFull = (traffic: number | undefined): number | undefined => (traffic === 100 ? undefined : traffic)

function damaged(at: Span, cause: string): UserError {
  return new UserError(
    `${placeOf(at)}: The lock is damaged. ${cause}`,
    'Restore it from git. To start afresh, delete it and run "experiment hash --write".',
  )
}

/** What stands beside the hash. An older lock has none of it. */
function readRecords({own, after, unit, unit_type}: Record<string, Json | undefined>, at: Span): Partial<RuleRecord> {
  const isOrder = isMap(after) && Object.values(after).every((name) => name === null || typeof name === 'string')
  if (after !== undefined && !isOrder) throw damaged(at, '"after" is not a map from controls to rules.')
  for (const [key, value] of Object.entries({own, unit, unit_type}))
    if (value !== undefined && typeof value !== 'string') throw damaged(at, `"${key}" is not text.`)
  return {own, after, unit, unit_type} as Partial<RuleRecord>
}

function readEntry(kind: HashKind, node: Located, at: Span): LockEntry {
  const {
    hash,
    status: written,
    traffic,
    winner,
    segments,
    ...rest
  } = (node.kind === 'map' ? toJson(node) : {}) as Record<string, Json | undefined>
  if (typeof hash !== 'string' || !/^[0-9a-z]{6}$/.test(hash))
    throw damaged(at, 'This entry has no six-character "hash".')
  const records = readRecords(rest, at)
  if (kind !== 'experiment') return {...records, hash, at}
  const status = STATUSES.find((each) => each === written)
  if (!status) throw damaged(at, 'This entry has no valid "status".')
  if (traffic !== undefined && !(typeof traffic === 'number' && traffic >= 0 && traffic <= 100))
    throw damaged(at, '"traffic" is not a percent from 0 to 100.')
  if (segments !== undefined && !(Array.isArray(segments) && segments.every(Number.isInteger))) {
    throw damaged(at, '"segments" is not a list of whole numbers.')
  }
  return {
    ...records,
    hash,
    status,
    traffic: unlessFull(traffic),
    winner,
    segments: segments as number[] | undefined,
    ...(rest.flag === true && {flag: true}),
    at,
  }
}

/** The project's lock, if it has one. */
export async function readLock(project: Project, from = disk): Promise<Lock | undefined> {
  if (!from.kind(lockPath(project))) return undefined
  let root: Located
  try {
    root = parseJson(await readSource(lockPath(project), from), (problem) => {
      if (problem.code === 'syntax') throw new SourceError([problem])
    })
  } catch (error) {
    throw error instanceof SourceError ? damaged(error.problems[0]!.at, error.problems[0]!.message) : error
  }
  const version = numberOf(field(root, 'version'))
  if (version !== undefined && version > LOCK_VERSION) {
    const message = `${root.at.file.path} has format version ${version}, which is newer than this tool's ${LOCK_VERSION}.`
    throw new UserError(message, 'Upgrade the tool. The lock has not been touched.')
  }
  if (version !== LOCK_VERSION) throw damaged(root.at, 'It has no valid "version".')
  const environment = field(root, 'environment')
  if (environment && typeof toJson(environment) !== 'string')
    throw damaged(environment.at, '"environment" is not text.')
  const lock: Lock = {...emptyLock(), environment: textOf(environment)}
  for (const kind of KINDS) {
    const section = field(root, SECTIONS[kind])
    if (section?.kind !== 'map') throw damaged((section ?? root).at, `It has no map of "${SECTIONS[kind]}".`)
    for (const {key, keyAt, value} of entriesOf(section)) lock[kind].set(key, readEntry(kind, value, keyAt))
  }
  return lock
}

/** Those that say so. A member that was only removed may have had users in it. */
export function archivedNames(project: Project): string[] {
  return pastExperiments(project).flatMap(({name, status}) => (status === 'archived' ? [name] : []))
}

/** The lock that describes the project now, which must be in its default environment. Where only some files were read, the rest of `earlier` is kept. */
export function currentLock(project: Project, earlier?: Lock): Lock {
  const lock = emptyLock()
  if (earlier && !project.whole) for (const kind of KINDS) lock[kind] = new Map(earlier[kind])
  lock.environment = project.environment ?? (project.whole ? undefined : earlier?.environment)
  for (const name of archivedNames(project)) lock.experiment.delete(name)
  const experiments = new Map(allExperiments(project).map((experiment) => [experiment.name, experiment]))
  const rules = ruleRecords(project)
  for (const {kind, name, hash, segments} of hashProject(project)) {
    // Without its rules, a control's hash is not the one that the whole project has.
    if (kind === 'control' && earlier?.rule.size && !project.whole && project.rules.length === 0) continue
    const experiment = kind === 'experiment' ? experiments.get(name) : undefined
    const records = kind === 'rule' ? rules.get(name) : experiment && experimentUnits(experiment, project)
    lock[kind].set(name, {
      ...records,
      hash,
      status: experiment?.status,
      traffic: unlessFull(experiment?.traffic),
      winner: experiment?.winner?.value,
      segments,
    })
  }
  for (const {name, enabled} of project.flags ?? [])
    lock.experiment.set(name, {...lock.experiment.get(name)!, status: enabled ? 'live' : 'paused', flag: true})
  return lock
}

function formatEntry({hash, status, traffic, winner, segments, own, after, unit, unit_type, flag}: LockEntry): string {
  const fields = [
    `"hash": "${hash}"`,
    status && `"status": "${status}"`,
    traffic !== undefined && `"traffic": ${traffic}`,
    winner !== undefined && `"winner": ${canonicalJson(winner)}`,
    ...Object.entries({unit, unit_type, own, after, flag}).map(
      ([key, value]) => value && `"${key}": ${canonicalJson(value)}`,
    ),
    segments && `"segments": [${segments.join(', ')}]`,
  ]
  return `{${fields.filter(Boolean).join(', ')}}`
}

/** JSON with one sorted line for each entry, so that a pull request shows what changed. */
function formatLock(lock: Lock): string {
  const sections = KINDS.map((kind) => {
    const lines = [...lock[kind]]
      .sort(([a], [b]) => compareText(a, b))
      .map(([name, entry]) => `    ${JSON.stringify(name)}: ${formatEntry(entry)}`)
    return `  "${SECTIONS[kind]}": {${lines.length > 0 ? `\n${lines.join(',\n')}\n  ` : ''}}`
  })
  const environment = lock.environment === undefined ? '' : `  "environment": ${JSON.stringify(lock.environment)},\n`
  return `{\n  "version": ${LOCK_VERSION},\n${environment}${sections.join(',\n')}\n}\n`
}

export function lockFile(project: Project, lock: Lock): FileContent {
  return [lockPath(project), formatLock(lock)]
}

export interface LockChange {
  kind: HashKind
  name: string
  before: LockEntry | undefined
  after: LockEntry | undefined
}

function differ(before: LockEntry, after: LockEntry): boolean {
  const essence = ({hash, status, traffic, winner, segments}: LockEntry): string =>
    formatEntry({hash, status, traffic, winner, segments})
  return essence(before) !== essence(after) || unitChanges(before, after).length > 0
}

export function lockChanges(earlier: Lock | undefined, current: Lock): LockChange[] {
  return KINDS.flatMap((kind) =>
    [...new Set([...current[kind].keys(), ...(earlier?.[kind].keys() ?? [])])]
      .map((name) => ({kind, name, before: earlier?.[kind].get(name), after: current[kind].get(name)}))
      .filter(({before, after}) => !before || !after || differ(before, after)),
  )
}

/** A paused experiment's users come back to the variants that they had. */
const isGuarded = ({status}: LockEntry): boolean => status === 'live' || status === 'paused'

/** Whether the change alters an experiment while users are in it. */
export function isWhileLive({before, after}: LockChange): boolean {
  if (!before || before.flag || !isGuarded(before)) return false
  return (
    !after ||
    after.flag === true ||
    (isGuarded(after) && (after.hash !== before.hash || unitChanges(before, after).length > 0))
  )
}
