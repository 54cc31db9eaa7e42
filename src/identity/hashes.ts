import type {Experiment, Member, Project} from '../model/project.js'
import {hexDigest} from '../source/digest.js'
import {canonicalJson, type Json} from '../source/json-value.js'
import {canonicalExperiment, canonicalExpression, canonicalMember, canonicalValue} from './canonical.js'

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

const digestOf = (form: Json): string => hexDigest('sha256', canonicalJson(form))

function entry(kind: HashKind, name: string, digest: string): ConfigHash {
  const short = (BigInt(`0x${digest}`) % 36n ** 6n).toString(36).padStart(6, '0')
  return {kind, name, hash: short, label: `${name}-${short}`}
}

function controlAndRuleHashes(project: Project): ConfigHash[] {
  const controls = new Map(project.controls.map((control) => [control.name, {control, setters: [] as string[]}]))
  const rules = project.rules.map(({name, when, config}) => {
    const set = [...config].map(([key, value]) => ({key, value, ...controls.get(key)!}))
    // The last earlier rule to set each control covers those before it, and theirs in turn.
    const digest = digestOf({
      kind: 'rule',
      when: canonicalExpression(when, project),
      config: Object.fromEntries(set.map(({key, value, control}) => [key, canonicalValue(control, value, project)])),
      after: Object.fromEntries(set.map(({key, setters}) => [key, setters.at(-1) ?? null])),
    })
    for (const {setters} of set) setters.push(digest)
    return entry('rule', name, digest)
  })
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

/** The hash and label of every control, rule, experiment and namespace member. */
export function hashProject(project: Project): ConfigHash[] {
  let hashes = known.get(project)
  if (!hashes) {
    const experiments = project.experiments.flatMap((item) =>
      item.kind === 'namespace'
        ? item.members.map((member) => experimentHash(member, canonicalMember(member, item, project)))
        : [experimentHash(item, canonicalExperiment(item, project))],
    )
    known.set(project, (hashes = [...controlAndRuleHashes(project), ...experiments]))
  }
  return hashes
}

export function hashesByName(project: Project, kind: HashKind): Map<string, ConfigHash> {
  return new Map(hashProject(project).flatMap((item) => (item.kind === kind ? [[item.name, item]] : [])))
}
