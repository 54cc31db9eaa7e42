// The calls and comparisons in rules, in `when` and in scripts, in the forms that several checks want.
import type {Span} from '../../../../core/base/span.js'
import type {Expression} from '../../../../core/model/expression.js'
import type {Experiment, Project, Rule} from '../../../../core/model/project.js'
import {allExperiments} from '../../../../core/model/queries.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import {argument, nodesOf} from '../../../../core/planout/nodes.js'
import {partsOf} from '../../../../core/rules/walk.js'

export type Call = Expression & {kind: 'call'}
export type Owner = Rule | Experiment

/** An attribute that is tested against text. */
export interface Comparison {
  owner: Owner
  inScript: boolean
  attribute: string
  /** A rule function's name. A script's `==` and its lookups in a map are `=`. */
  operator: string
  text: string
  at: Span
}

export const ORDERINGS = ['<', '<=', '>', '>=']
const COMPARING = ['=', 'not=', 'one-of', 'starts-with', 'ends-with', 'contains', ...ORDERINGS]

export const ownersIn = (project: Project): Owner[] => [...project.rules, ...allExperiments(project)]

export function callsIn(node: Expression | undefined, ...names: string[]): Call[] {
  return (node ? partsOf(node) : []).filter((part): part is Call => part.kind === 'call' && names.includes(part.name))
}

/** Each call of a function, in any rule or `when`. */
export function callsTo(name: string, project: Project): {owner: Owner; call: Call}[] {
  return ownersIn(project).flatMap((owner) => callsIn(owner.when, name).map((call) => ({owner, call})))
}

export function numberIn(node: Expression | undefined): number | undefined {
  return node?.kind === 'literal' && typeof node.value === 'number' ? node.value : undefined
}

function inCondition(owner: Owner): Comparison[] {
  return callsIn(owner.when, ...COMPARING).flatMap(({name: operator, args}) => {
    const subject = ['=', 'not=', ...ORDERINGS].includes(operator)
      ? args.find(({kind}) => kind === 'attribute')
      : args[0]
    if (subject?.kind !== 'attribute') return []
    return args.flatMap((arg) =>
      arg.kind === 'literal'
        ? {owner, inScript: false, attribute: subject.name, operator, text: arg.text, at: arg.at}
        : [],
    )
  })
}

function inScript(owner: Owner): Comparison[] {
  if (!('design' in owner) || owner.design.kind !== 'script') return []
  const nodes = nodesOf(owner.design.script)
  // A variable that is set more than once has no one value.
  const values = new Map<string, ScriptNode | undefined>()
  for (const node of nodes)
    if (node.kind === 'set') values.set(node.name, values.has(node.name) ? undefined : node.value)
  const resolved = (node: ScriptNode | undefined): ScriptNode | undefined => {
    const value = node?.kind === 'get' && values.has(node.name) ? values.get(node.name) : node
    return value?.kind === 'get' && values.has(value.name) ? undefined : value
  }
  return nodes.flatMap((node) => {
    if (node.kind !== 'call' || !['equals', 'index', ...ORDERINGS].includes(node.op)) return []
    const isLookup = node.op === 'index'
    const sides = (isLookup ? ['base', 'index'] : ['left', 'right']).map((name) => resolved(argument(node, name)))
    const input = sides.find((side) => side?.kind === 'get')
    const fixed = sides.find((side) => side?.kind === 'value' || side?.kind === 'literal')
    if (!input || !fixed) return []
    const {value, at} = fixed
    const keys = value && typeof value === 'object' && !Array.isArray(value) ? Object.keys(value) : []
    const texts = isLookup ? keys : typeof value === 'string' ? [value] : []
    const operator = ORDERINGS.includes(node.op) ? node.op : '='
    return texts.map((text) => ({owner, inScript: true, attribute: input.name, operator, text, at}))
  })
}

const comparisons = new WeakMap<Project, Comparison[]>()

export function comparisonsIn(project: Project): Comparison[] {
  if (!comparisons.has(project))
    comparisons.set(
      project,
      ownersIn(project).flatMap((owner) => [...inCondition(owner), ...inScript(owner)]),
    )
  return comparisons.get(project)!
}
