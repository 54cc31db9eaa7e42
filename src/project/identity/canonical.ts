// The canonical forms that docs/hashes.md defines. Labels made from them live in analytics for years,
// so nothing here may change what it gives for a project that is valid today.
import {endianness} from 'node:os'
import {canonicalJson, compareText, isMap, type Json, type JsonMap, sameJson} from '../../core/base/json-value.js'
import type {Expression, Primitive} from '../../core/model/expression.js'
import type {Flag} from '../../core/model/flag.js'
import type {Control, Experiment, Member, Namespace, Project, UserList} from '../../core/model/project.js'
import {controlVariant} from '../../core/model/queries.js'
import type {ScriptNode} from '../../core/model/script.js'
import {fixedOutcomes} from '../../core/planout/analysis/distributions.js'
import {argument} from '../../core/planout/nodes.js'
import {toJsonValue} from '../../core/planout/values.js'
import {BUILT_IN_ATTRIBUTES} from '../../core/rules/attributes.js'
import {nameIn} from '../../core/rules/functions.js'
import {listSize} from '../../core/rules/user-list.js'
import {versionOfKey} from '../../core/rules/versions.js'
import {sha1} from '../../core/runtimes/hashing/sha1.js'
import {Selection, TextColumn, viewTexts} from '../../core/runtimes/hashing/text-column.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {arrangedVariants, lower} from '../../core/runtimes/scripts.js'
import {hexDigest} from '../digest.js'
import {decodeToken, parseToken} from '../languages/token.js'

const LIST_BATCH = 4096
const listDigests = new WeakMap<UserList, string>()

/** Sorting short digests is several times faster than sorting a million IDs. */
function listDigest(list: UserList): string {
  const known = listDigests.get(list)
  if (known) return known
  const marks = new BigUint64Array(listSize(list))
  const halves = new Int32Array(marks.buffer)
  const column = new TextColumn(LIST_BATCH)
  const batch = Selection.all(LIST_BATCH)
  for (let first = 0; first < marks.length; first += LIST_BATCH) {
    batch.count = Math.min(LIST_BATCH, marks.length - first)
    viewTexts(column, list.bytes, list.offsets.subarray(first, first + batch.count + 1))
    halves.set(sha1([column], batch).subarray(0, 2 * batch.count), 2 * first)
  }
  // As bytes the digests are big-endian; as numbers they must be in this machine's order to sort.
  const bytes = Buffer.from(marks.buffer)
  const swapped = endianness() === 'LE'
  if (swapped) bytes.swap32().swap64()
  marks.sort()
  const digest = hexDigest('sha256', swapped ? bytes.swap64() : bytes)
  listDigests.set(list, digest)
  return digest
}

export function canonicalExpression(node: Expression | undefined, project: Project): Json {
  if (!node) return true
  if (node.kind === 'attribute') return {attribute: node.name, type: node.type}
  if (node.kind === 'literal') {
    if (node.type === 'version') return {version: versionOfKey(node.value as string)}
    return node.type === 'date' ? {date: node.value} : node.value
  }
  const args = node.args.map((arg) => canonicalExpression(arg, project))
  if (node.name === 'in-list') args[0] = {list: listDigest(project.lists.get(nameIn(node.args[0]))!)}
  return [node.name, ...args]
}

/** A token that names sets also covers what they hold. */
export function canonicalValue({type}: Control, value: Primitive, {settings}: Project): Json {
  const namesSets = type === 'token' && 'sets' in parseToken(value as string)
  return namesSets ? {token: value, settings: decodeToken(value as string, settings.sets)} : value
}

function canonicalCode(node: ScriptNode, assignedTo?: string): Json {
  const code = (child: ScriptNode): Json => canonicalCode(child)
  const constant = (form: Json): Json | undefined => (isMap(form) ? form.value : undefined)
  switch (node.kind) {
    case 'value':
    case 'literal':
      return {value: node.value}
    case 'list': {
      const items = node.items.map(code)
      const values = items.map(constant)
      return values.every((value) => value !== undefined) ? {value: values} : ['array', ...items]
    }
    case 'get':
      return ['get', node.name]
    case 'set':
      return ['set', node.name, canonicalCode(node.value, node.name)]
    case 'seq':
      return ['seq', ...node.body.map(code)]
    case 'cond':
      return ['cond', ...node.branches.map(({test, then}) => [code(test), code(then)])]
    case 'return':
      return ['return', code(node.value)]
    case 'call': {
      const args = Object.fromEntries(node.args.map(({name, value}) => [name, code(value)]))
      const negated = node.op === 'negative' ? constant(args.value ?? null) : undefined
      if (typeof negated === 'number') return {value: 0 - negated}
      if (argument(node, 'salt') && assignedTo !== undefined && constant(args.salt!) === assignedTo) delete args.salt
      return ['call', node.op, args]
    }
  }
}

/** The named control, less what is the default anyway. */
function namedControl(experiment: Experiment, project: Project): JsonMap {
  const {facts} = lower(experiment, project.operators)
  const named = isMap(experiment.control?.value) ? experiment.control.value : {}
  const isDefault = (name: string, value: Json): boolean => {
    const draw = facts.draws.find(({variable, direct}) => direct && variable === name)
    const first = draw && fixedOutcomes(draw, RUNTIMES[experiment.runtime].draws)?.[0]
    return first !== undefined && sameJson(toJsonValue(first), value)
  }
  return Object.fromEntries(Object.entries(named).filter(([name, value]) => !isDefault(name, value)))
}

/** How the script reads its inputs, where the project changes that: by a declared type, or as the user's ID. */
function inputTypes(experiment: Experiment, {operators, settings}: Project): JsonMap {
  const types = [...lower(experiment, operators).facts.inputs.keys()].flatMap((name): [string, string][] => {
    if (name === settings.unit) return name === experiment.unit ? [] : [[name, 'id']]
    const type = settings.attributes.get(name)?.type
    return type && type !== BUILT_IN_ATTRIBUTES.get(name) ? [[name, type]] : []
  })
  return types.length > 0 ? {inputs: Object.fromEntries(types)} : {}
}

function canonicalDesign(experiment: Experiment, project: Project): JsonMap {
  const {design} = experiment
  if (design.kind === 'variants') {
    const variants = arrangedVariants(experiment, design.variants).map(({name, weight, params}) => ({
      name,
      weight: weight ?? null,
      params,
    }))
    return {variants, control: controlVariant(experiment, design.variants).name}
  }
  let {script} = lower(experiment, project.operators)
  if (design.kind === 'factors' && script.kind === 'seq') {
    // Factors are the keys of a map, and their order moves nobody.
    const nameOf = (node: ScriptNode): string => (node.kind === 'set' ? node.name : '')
    script = {...script, body: script.body.toSorted((a, b) => compareText(nameOf(a), nameOf(b)))}
  }
  return {script: canonicalCode(script), control: namedControl(experiment, project)}
}

export function canonicalExperiment(experiment: Experiment, project: Project): JsonMap {
  const {runtime, salt, unit, when} = experiment
  return {
    kind: 'experiment',
    runtime,
    salt,
    unit,
    when: canonicalExpression(when, project),
    ...canonicalDesign(experiment, project),
    ...inputTypes(experiment, project),
  }
}

export function canonicalMember(member: Member, {salt, segments, defaults}: Namespace, project: Project): JsonMap {
  return {
    ...canonicalExperiment(member, project),
    namespace: {salt, size: segments, segments: member.segments, defaults},
  }
}

/** The variants are sorted, since only the steps give them an order. */
export function canonicalFlag({runtime, enabled, steps, variants}: Flag): Json {
  const pairs = new Map(variants.map(({name, value}): [string, Json] => [canonicalJson([name, value]), [name, value]]))
  return {
    kind: 'flag',
    runtime,
    enabled,
    steps: steps.map(({form}) => form),
    variants: [...pairs.keys()].sort().map((key) => pairs.get(key)!),
  }
}
