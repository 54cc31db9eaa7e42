// A whole experiment as one PlanOut script, for a production system that runs nothing else.
import {SourceError, UserError} from '../core/base/errors.js'
import {isMap, type Json, type JsonMap} from '../core/base/json-value.js'
import type {Span} from '../core/base/span.js'
import {quote} from '../core/base/words.js'
import {armsOf} from '../core/engine/arms.js'
import type {Experiment, Namespace, Project, UserList} from '../core/model/project.js'
import type {Branch, ScriptNode} from '../core/model/script.js'
import {constantNode, VARIANT} from '../core/planout/lowering.js'
import {call} from '../core/planout/nodes.js'
import {listMember, listSize} from '../core/rules/user-list.js'
import {RUNTIMES} from '../core/runtimes/index.js'
import {lower, TRAFFIC} from '../core/runtimes/scripts.js'

/** Setting one of these changes the variant, or the state of some interpreter. */
const RESERVED = [VARIANT, 'experiment_salt', 'experimentSalt', 'salt_sep', 'saltSeparator', '_data', '_overrides']

function refuse(at: Span, message: string, hint: string): never {
  throw new SourceError([{code: 'schema', at, message, hint}])
}

function expressible(entry: Experiment | Namespace): Experiment {
  const name = quote(entry.name)
  if (!RUNTIMES[entry.runtime].accepts.scripts)
    throw new UserError(`${name} runs under ${entry.runtime}, and no PlanOut script assigns users as that does.`)
  if (entry.kind === 'namespace') {
    throw new UserError(
      `${name} is a namespace, which cannot be compiled: PlanOut allocates segments outside of scripts.`,
      'Compile an experiment file or a script.',
    )
  }
  if (entry.when)
    refuse(
      entry.when.at,
      `${name} has a "when", which PlanOut cannot express.`,
      'Test the inputs in a "script" instead.',
    )
  for (const {params, at} of entry.design.kind === 'variants' ? entry.design.variants : []) {
    const taken = RESERVED.find((param) => Object.hasOwn(params, param))
    if (taken) refuse(at, `The param ${quote(taken)} means something else in a compiled script.`, 'Rename it.')
  }
  return entry
}

/** An app may pass 42 for "42". planout-golang alone cannot compare a number with text. */
function spellings(users: UserList, {runtime}: Experiment): Json[] {
  return Array.from({length: listSize(users)}, (_, i) => listMember(users, i)).flatMap((id): Json[] =>
    runtime !== 'planout-go' && Number.isSafeInteger(Number(id)) && String(Number(id)) === id ? [id, Number(id)] : [id],
  )
}

/** What a user gets who is not enrolled: the winner's params, or else the control variant's. */
function restingParams(experiment: Experiment, project: Project): JsonMap {
  const {design, status, winner} = experiment
  if (design.kind !== 'variants') return status === 'completed' && isMap(winner?.value) ? winner.value : {}
  return armsOf(experiment, project)[status === 'completed' ? 'winner' : 'control']!.params
}

export function experimentScript(entry: Experiment | Namespace, project: Project): ScriptNode {
  const experiment = expressible(entry)
  const {at, design, status, traffic, unit, force = []} = experiment
  const constant = (value: Json): ScriptNode => constantNode(value, at)
  const seq = (body: ScriptNode[]): ScriptNode => ({kind: 'seq', at, body})
  const cond = (branches: Branch[]): ScriptNode[] => (branches.length > 0 ? [{kind: 'cond', at, branches}] : [])
  const get = (name: string): ScriptNode => ({kind: 'get', at, name})
  const equals = (name: string, value: Json): ScriptNode =>
    call('equals', at, {left: get(name), right: constant(value)})
  const end = (enrolled: boolean): ScriptNode => ({kind: 'return', at, value: constant(enrolled)})
  const give = (params: JsonMap): ScriptNode[] =>
    Object.entries(params).map(([name, value]) => ({kind: 'set', at, name, value: constant(value)}))
  if (status === 'archived') return seq([end(false)])

  const forced = force.flatMap(({name, users, params}): Branch[] => {
    const items = spellings(users, experiment).map((id) => equals(unit, id))
    if (items.length === 0) return []
    const test = items.length === 1 ? items[0]! : call('or', at, {values: {kind: 'list', at, items, bare: true}})
    return [
      {test, then: seq([...give(design.kind === 'variants' ? {[VARIANT]: name, ...params} : params), end(false)])},
    ]
  })
  const resting = [...give(restingParams(experiment, project)), end(false)]
  if (status !== 'live' || traffic === 0) return seq([...cond(forced), ...resting])

  // The gate is drawn inside its test, so that it does not become a param.
  const gate = call('bernoulliTrial', at, {p: constant(traffic / 100), unit: get(unit), salt: constant(TRAFFIC)})
  const keptOut = traffic < 100 ? [{test: call('not', at, {value: gate}), then: seq(resting)}] : []
  const {script} = lower(experiment, project.operators)
  const variants = (design.kind === 'variants' ? design.variants : [])
    .filter(({params}) => Object.keys(params).length > 0)
    .map(({name, params}): Branch => ({test: equals(VARIANT, name), then: seq(give(params))}))
  const body = [
    ...cond([...forced, ...keptOut]),
    ...(script.kind === 'seq' ? script.body : [script]),
    ...cond(variants),
  ]
  // npm's interpreter counts nobody as enrolled until the script says so.
  return seq(body.at(-1)?.kind === 'return' ? body : [...body, end(true)])
}
