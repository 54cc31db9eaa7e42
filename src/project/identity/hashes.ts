import {canonicalJson, type Json, type JsonMap} from '../../core/base/json-value.js'
import type {Labels} from '../../core/engine/assign.js'
import type {Control, Experiment, Member, Project, Rule} from '../../core/model/project.js'
import {hexDigest} from '../digest.js'
import {canonicalExperiment, canonicalExpression, canonicalFlag, canonicalMember, canonicalValue} from './canonical.js'
import {ruleUnits, type UnitRecord} from './units.js'

export type HashKind = 'control' | 'rule' | 'experiment'

export interface ConfigHash {
  kind: HashKind
  name: string
  hash: string
  /** `name-hash`, for analytics. It is never a salt. */
  label: string
  /** PlanOut's own, for a file of compiled JSON, before the script has run. */
  checksum?: string
  /** The one in PlanOut's logs, once every assignment has run. */
  logged_checksum?: string
  /** A namespace member's segments, which can be pasted into its `add` to pin them. */
  segments?: number[]
}

export interface RuleRecord extends UnitRecord {
  hash: string
  /** A hash of the rule alone. An older lock has neither this nor `after`. */
  own?: string | undefined
  /** For each control that it sets, the last earlier rule to set it. */
  after?: Record<string, string | null> | undefined
}

const digestOf = (form: Json): string => hexDigest('sha256', canonicalJson(form))

const shortened = (digest: string): string => (BigInt(`0x${digest}`) % 36n ** 6n).toString(36).padStart(6, '0')

function entry(kind: HashKind, name: string, digest: string): ConfigHash {
  const hash = shortened(digest)
  return {kind, name, hash, label: `${name}-${hash}`}
}

/** A rule's form, less what it covers of the rules above it. */
function ownForm({when, config}: Rule, controls: Setters, project: Project): JsonMap {
  const values = [...config].map(([key, value]): [string, Json] => [
    key,
    canonicalValue(controls.get(key)!.control, value, project),
  ])
  return {kind: 'rule', when: canonicalExpression(when, project), config: Object.fromEntries(values)}
}

/** Each control, with the digests of the rules that have set it so far. */
type Setters = Map<string, {control: Control; setters: string[]}>

function noSetters({controls}: Project): Setters {
  return new Map(controls.map((control) => [control.name, {control, setters: []}]))
}

function ruleDigest(rule: Rule, controls: Setters, project: Project): string {
  // The last earlier rule to set each control covers those before it, and theirs in turn.
  const after = [...rule.config.keys()].map((key): [string, Json] => [key, controls.get(key)!.setters.at(-1) ?? null])
  return digestOf({...ownForm(rule, controls, project), after: Object.fromEntries(after)})
}

/** Puts a rule below those so far, and gives its digest. */
function append(rule: Rule, controls: Setters, project: Project): string {
  const digest = ruleDigest(rule, controls, project)
  for (const key of rule.config.keys()) controls.get(key)!.setters.push(digest)
  return digest
}

/** The hash that each rule below the named one would have in its place. */
export function hashesInPlaceOf(name: string, project: Project): Map<string, string> {
  const controls = noSetters(project)
  const place = project.rules.findIndex((rule) => rule.name === name)
  for (const rule of project.rules.slice(0, place)) append(rule, controls, project)
  return new Map(
    project.rules.slice(place + 1).map((rule) => [rule.name, shortened(ruleDigest(rule, controls, project))]),
  )
}

function controlAndRuleHashes(project: Project): ConfigHash[] {
  const controls = noSetters(project)
  const rules = project.rules.map((rule) => entry('rule', rule.name, append(rule, controls, project)))
  const controlHashes = [...controls.values()].map(({control, setters}) => {
    const fallback = canonicalValue(control, control.fallback, project)
    return entry('control', control.name, digestOf({kind: 'control', type: control.type, fallback, rules: setters}))
  })
  return [...controlHashes, ...rules]
}

function experimentHash({name, checksum, checksums, ...rest}: Experiment | Member, form: Json): ConfigHash {
  return {
    ...entry('experiment', name, digestOf(form)),
    ...(checksum && {checksum}),
    ...(checksums && {logged_checksum: checksums[0]!}),
    ...('segments' in rest && {segments: rest.segments}),
  }
}

const known = new WeakMap<Project, ConfigHash[]>()

/** The hash and label of every control, rule, experiment, namespace member and flag. */
export function hashProject(project: Project): ConfigHash[] {
  let hashes = known.get(project)
  if (!hashes) {
    const experiments = project.experiments.flatMap((item) =>
      item.kind === 'namespace'
        ? item.members.map((member) => experimentHash(member, canonicalMember(member, item, project)))
        : [experimentHash(item, canonicalExperiment(item, project))],
    )
    const flags = (project.flags ?? []).map((flag) => entry('experiment', flag.name, digestOf(canonicalFlag(flag))))
    known.set(project, (hashes = [...controlAndRuleHashes(project), ...experiments, ...flags]))
  }
  return hashes
}

export function hashesByName(project: Project, kind: HashKind): Map<string, ConfigHash> {
  return new Map(hashProject(project).flatMap((item) => (item.kind === kind ? [[item.name, item]] : [])))
}

export function projectLabels(project: Project): Labels {
  const labelsOf = (kind: HashKind): Map<string, string> =>
    new Map([...hashesByName(project, kind)].map(([name, {label}]) => [name, label]))
  return {control: labelsOf('control'), rule: labelsOf('rule'), experiment: labelsOf('experiment')}
}

/** Each rule's hash, with what it takes to tell later which rule was edited. */
export function ruleRecords(project: Project): Map<string, RuleRecord> {
  const hashes = hashesByName(project, 'rule')
  const controls = noSetters(project)
  const lastSetter = new Map<string, string>()
  return new Map(
    project.rules.map((rule) => {
      const after = Object.fromEntries([...rule.config.keys()].map((key) => [key, lastSetter.get(key) ?? null]))
      for (const key of rule.config.keys()) lastSetter.set(key, rule.name)
      const own = shortened(digestOf(ownForm(rule, controls, project)))
      return [rule.name, {hash: hashes.get(rule.name)!.hash, own, after, ...ruleUnits(rule, project)}]
    }),
  )
}
