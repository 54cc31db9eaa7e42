import {createHash} from 'node:crypto'
import {compareText, isMap, type Json, type JsonMap} from '../core/base/json-value.js'
import {
  type Bundle,
  BUNDLE_VERSION,
  type BundleControl,
  type BundleDesign,
  type BundleExperiment,
  type BundleExpression,
  type BundleNamespace,
  type BundleRule,
} from '../core/bundle/format.js'
import {HASH_WIDTH, memberHash} from '../core/bundle/hashed-list.js'
import type {Labels} from '../core/engine/assign.js'
import type {Expression} from '../core/model/expression.js'
import type {Experiment, Namespace, Project, UserList} from '../core/model/project.js'
import {allExperiments, controlVariant, winnerName} from '../core/model/queries.js'
import {callsOf} from '../core/planout/nodes.js'
import {nameIn} from '../core/rules/functions.js'
import {listMember, listSize} from '../core/rules/user-list.js'
import {partsOf} from '../core/rules/walk.js'
import {projectLabels} from './identity/hashes.js'
import {toCompiled} from './languages/planout/compiled.js'

/** Work that yields pieces of the bundle's text. An empty piece is only a chance to pause. */
type Steps<Result = void> = Generator<string, Result>

const MEMBERS_A_STEP = 500

/** The salt comes from the name and the members, so it is the same on every machine and fits no other list. */
function* hashedList(name: string, list: UserList): Steps<{salt: string; runs: string[]}> {
  const digest = createHash('sha256').update(name)
  const size = listSize(list)
  for (let i = 0; i < size; i++) {
    digest.update(`\0${listMember(list, i)}`)
    if (i % MEMBERS_A_STEP === 0) yield ''
  }
  const salt = digest.digest('hex').slice(0, 16)
  // Hashes are sorted in groups that share their start, since one sort of a million cannot pause.
  // They wait as bytes, since collecting as many strings would hold a server up too.
  const [waiting, groups] = [Buffer.alloc(HASH_WIDTH * size), new Map<string, number[]>()]
  for (let i = 0; i < size; i++) {
    const hash = memberHash(salt, listMember(list, i))
    const start = hash.slice(0, 2)
    waiting.write(hash, HASH_WIDTH * i, 'latin1')
    if (!groups.get(start)?.push(i)) groups.set(start, [i])
    if (i % MEMBERS_A_STEP === 0) yield ''
  }
  const runs: string[] = []
  for (const start of [...groups.keys()].sort()) {
    const hashes = groups.get(start)!.map((i) => waiting.toString('latin1', HASH_WIDTH * i, HASH_WIDTH * (i + 1)))
    runs.push(hashes.sort().join(''))
    yield ''
  }
  return {salt, runs}
}

function expressionOf(node: Expression): BundleExpression {
  if (node.kind === 'call') return [node.name, ...node.args.map(expressionOf)]
  if (node.kind === 'attribute') return {attribute: node.name}
  return node.type === 'version'
    ? {version: node.text}
    : node.type === 'date'
      ? {date: node.value as number}
      : node.value
}

/** Compiled code may hold a bare map. As a literal, it cannot be confused with an operator that has lost its `op`. */
function withLiteralMaps(code: Json): Json {
  if (Array.isArray(code)) return code.map(withLiteralMaps)
  if (!isMap(code) || code.op === 'literal') return code
  if (!Object.hasOwn(code, 'op')) return {op: 'literal', value: code}
  const inside = (map: JsonMap): JsonMap =>
    Object.fromEntries(Object.entries(map).map(([key, value]) => [key, withLiteralMaps(value)]))
  return code.op === 'cond' ? {op: 'cond', cond: (code.cond as JsonMap[]).map(inside)} : inside(code)
}

function designOf(experiment: Experiment): BundleDesign {
  const {design} = experiment
  if (design.kind === 'variants') {
    const variants = design.variants.map(({name, weight = null, params}) => ({name, weight, params}))
    return {kind: 'variants', control: controlVariant(experiment, design.variants).name, variants}
  }
  if (design.kind === 'factors')
    return {kind: 'factors', factors: design.factors.map(({name, levels, weights = null}) => ({name, levels, weights}))}
  return {kind: 'script', script: withLiteralMaps(toCompiled(design.script))}
}

function* experimentOf(experiment: Experiment, labels: Labels): Steps<BundleExperiment> {
  const {name, runtime, unit, salt, status, traffic, when, winner} = experiment
  const force: BundleExperiment['force'] = []
  for (const arm of experiment.force ?? []) {
    const {salt, runs} = yield* hashedList(`${name}\0${arm.name}`, arm.users)
    force.push({name: arm.name, params: arm.params, users: {salt, hashes: runs.join('')}})
  }
  const won = winnerName(experiment)
  return {
    kind: 'experiment',
    name,
    label: labels.experiment.get(name)!,
    runtime,
    unit,
    salt,
    status,
    traffic,
    when: when ? expressionOf(when) : null,
    design: designOf(experiment),
    winner: won === undefined ? null : {name: won, params: isMap(winner?.value) ? winner.value : null},
    force,
  }
}

function* namespaceOf(namespace: Namespace, labels: Labels): Steps<BundleNamespace> {
  const {name, runtime, unit, salt, segments, defaults} = namespace
  const members: BundleNamespace['members'] = []
  for (const member of namespace.members) {
    members.push({...(yield* experimentOf(member, labels)), segments: member.segments})
    yield ''
  }
  return {kind: 'namespace', name, runtime, unit, salt, segments, defaults, members}
}

function listsInUse(project: Project): string[] {
  const parts = [...project.rules, ...allExperiments(project)].flatMap(({when}) => (when ? partsOf(when) : []))
  const names = parts.flatMap((part) => (part.kind === 'call' && part.name === 'in-list' ? nameIn(part.args[0]) : []))
  return [...new Set(names)].sort()
}

function operatorsInUse(project: Project): string[] {
  const names = Object.keys(project.operators)
  if (names.length === 0) return []
  const calls = allExperiments(project).flatMap(({design}) => (design.kind === 'script' ? callsOf(design.script) : []))
  return names.filter((name) => calls.some(({op}) => op === name)).sort()
}

/** One item a line, so that a committed bundle has a readable diff. */
function* section<Item>(key: keyof Bundle, items: Item[], write: (item: Item) => Iterable<string>): Steps {
  yield `,\n"${key}":[`
  for (const [i, item] of items.entries()) {
    yield i > 0 ? ',\n' : '\n'
    yield* write(item)
  }
  yield '\n]'
}

/** The bundle's text in small steps, between which a server can answer requests. */
export function* bundlePieces(project: Project, labels = projectLabels(project)): Steps {
  const attributes = [...project.settings.attributes].sort(([a], [b]) => compareText(a, b))
  const head: Omit<Bundle, 'controls' | 'rules' | 'experiments' | 'lists'> = {
    version: BUNDLE_VERSION,
    environment: project.environment ?? null,
    unit: project.settings.unit,
    attributes: Object.fromEntries(attributes.map(([name, {type}]) => [name, type])),
    operators: operatorsInUse(project),
  }
  yield JSON.stringify(head).slice(0, -1)
  yield* section('controls', project.controls, ({name, type, fallback}) => [
    JSON.stringify({name, label: labels.control.get(name)!, type, fallback} satisfies BundleControl),
  ])
  yield* section('rules', project.rules, ({name, when, config}) => {
    const rule: BundleRule = {
      name,
      label: labels.rule.get(name)!,
      when: expressionOf(when!),
      config: Object.fromEntries(config),
    }
    return [JSON.stringify(rule)]
  })
  yield* section('experiments', project.experiments, function* (entry) {
    yield JSON.stringify(
      entry.kind === 'namespace' ? yield* namespaceOf(entry, labels) : yield* experimentOf(entry, labels),
    )
  })
  yield* section('lists', listsInUse(project), function* (name) {
    const {salt, runs} = yield* hashedList(name, project.lists.get(name)!)
    yield `{"name":${JSON.stringify(name)},"salt":"${salt}","hashes":"`
    yield* runs
    yield '"}'
  })
  yield '}\n'
}

/** What `experiment bundle` writes. */
export function bundleText(project: Project): string {
  let text = ''
  for (const piece of bundlePieces(project)) text += piece
  return text
}

export function bundleOf(project: Project): Bundle {
  return JSON.parse(bundleText(project)) as Bundle
}
