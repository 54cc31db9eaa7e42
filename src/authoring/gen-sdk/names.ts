// A project's names and values, as TypeScript types.
import {compareText, isMap, type Json, type JsonMap} from '../../core/base/json-value.js'
import {armsOf} from '../../core/engine/arms.js'
import type {ControlType, Experiment, Project} from '../../core/model/project.js'
import {winnerName} from '../../core/model/queries.js'
import {lower} from '../../core/runtimes/scripts.js'
import {stringLiteral} from './literal.js'

/** A name, and one type that it may have. */
type Field = [name: string, type: string]

interface Outcomes {
  variants: string[]
  params: Field[]
}

const ANY_VALUE = 'Api.Value'
const CONTROL_TYPES: Record<ControlType, string> = {
  bool: 'boolean',
  int: 'number',
  float: 'number',
  string: 'string',
  url: 'string',
  token: 'string',
}

function union(types: string[]): string {
  return types.includes(ANY_VALUE) ? ANY_VALUE : [...new Set(types)].sort().join(' | ') || 'never'
}

/** The members of an object type. A name that comes several times has the union of its types. */
function members(fields: Field[]): string[] {
  const byName = new Map(fields.map(([name]): [string, string[]] => [name, []]))
  for (const [name, type] of fields) byName.get(name)!.push(type)
  return [...byName].sort(([a], [b]) => compareText(a, b)).map(([name, all]) => `${stringLiteral(name)}: ${union(all)}`)
}

const objectType = (fields: Field[]): string =>
  fields.length > 0 ? `{${members(fields).join('; ')}}` : 'Record<never, never>'

/** Inside a list or a map, texts and numbers are typed only by kind. */
function kindOf(value: Json): string {
  if (Array.isArray(value)) return `Array<${union(value.map(kindOf))}>`
  if (isMap(value)) return objectType(Object.entries(value).map(([key, item]) => [key, kindOf(item)]))
  return value === null ? 'null' : typeof value
}

function typeOf(value: Json): string {
  if (typeof value === 'string') return stringLiteral(value)
  return Number.isFinite(value) ? JSON.stringify(value) : kindOf(value)
}

const fieldsOf = (params: JsonMap): Field[] => Object.entries(params).map(([name, value]) => [name, typeOf(value)])

function outcomesOf(experiment: Experiment, project: Project): Outcomes {
  const {design, force = [], winner} = experiment
  const {all} = armsOf(experiment, project)
  const params = [...all, ...force].flatMap((arm) => fieldsOf(arm.params))
  if (design.kind !== 'variants') {
    const listed = new Set(all.flatMap((arm) => Object.keys(arm.params)))
    for (const {varying} of all) for (const name of varying) listed.delete(name)
    for (const name of lower(experiment, project.operators).facts.variables)
      if (!listed.has(name)) params.push([name, ANY_VALUE])
    if (isMap(winner?.value)) params.push(...fieldsOf(winner.value))
  }
  // Which of a script's draws are made, and so its variant's name, can depend on the user.
  if (design.kind === 'script' || all.length === 0) return {variants: ['string'], params}
  const names = [...all, ...force].map(({name}) => name).concat(winnerName(experiment) ?? [])
  return {variants: names.map(stringLiteral), params}
}

function experimentFields(project: Project): Field[] {
  const field = (name: string, {variants, params}: Outcomes, defaults: JsonMap = {}): Field => [
    name,
    `{variant: ${union(variants)}; params: ${objectType([...params, ...fieldsOf(defaults)])}}`,
  ]
  return project.experiments.flatMap((entry) => {
    if (entry.kind === 'experiment') return [field(entry.name, outcomesOf(entry, project))]
    const each = entry.members.map((member) => outcomesOf(member, project))
    const whole = {variants: each.flatMap(({variants}) => variants), params: each.flatMap(({params}) => params)}
    return [
      field(entry.name, whole, entry.defaults),
      ...entry.members.map(({name}, i) => field(name, each[i]!, entry.defaults)),
    ]
  })
}

/** Declares `Controls` and `Experiments`. */
export function nameTypes(project: Project): string {
  const declare = (name: string, fields: Field[]): string =>
    [`export interface ${name} {`, ...members(fields).map((line) => `  ${line}`), '}\n'].join('\n')
  const controls = project.controls.map(({name, type}): Field => [name, CONTROL_TYPES[type]])
  return `${declare('Controls', controls)}\n${declare('Experiments', experimentFields(project))}`
}
