import type {Experiment, Project} from '../model/project.js'
import {cellName, type Drawn, namesCell} from '../planout/cells.js'
import {VARIANT} from '../planout/lowering.js'
import {lower} from '../runtimes/scripts.js'
import {isMap, type JsonMap, own, sameJson, showValue} from '../source/json-value.js'
import {findColumn} from '../source/records.js'
import {plainJson, suppliedText} from '../source/written.js'
import type {EventReader, GivenEvent} from './reader.js'

export function isPlanoutLog(columns: readonly string[]): boolean {
  return columns.includes('inputs') && columns.includes('name')
}

/** PlanOut logs a name with dashes for spaces, and a namespace's member as `ns-MEMBER`. */
function loggedName(name: string): string {
  return name.replace(/\s+|\//g, '-')
}

/** The arm that the logged params show, which is what the user really got. */
function loggedVariant(params: JsonMap, experiment: Experiment, project: Project): string | undefined {
  const {design} = experiment
  if (design.kind === 'variants') {
    if (params[VARIANT] !== undefined) return showValue(params[VARIANT])
    const fitting = design.variants.filter(
      (variant) =>
        Object.keys(variant.params).length > 0 &&
        Object.entries(variant.params).every(([key, value]) => sameJson(own(params, key) ?? null, value)),
    )
    return fitting.length === 1 ? fitting[0]!.name : undefined
  }
  const names = new Set(
    lower(experiment, project.operators)
      .facts.params.filter(namesCell)
      .map(({name}) => name),
  )
  const drawn = [...names].flatMap((name): Drawn => (own(params, name) === undefined ? [] : [[name, params[name]!]]))
  return drawn.length > 0 ? cellName(drawn) : undefined
}

/** A line of PlanOut's own log as an event; undefined if it is another experiment's. */
export function fromPlanoutLog(
  line: Record<string, unknown>,
  reader: EventReader,
  project: Project,
): GivenEvent | undefined {
  const {experiment, contexts, arms} = reader
  if (loggedName(suppliedText(line.name) ?? '') !== loggedName(experiment.name)) return undefined
  const inputs = isMap(line.inputs) ? line.inputs : {}
  const params = plainJson(line.params ?? {})
  const variant = isMap(params) ? loggedVariant(params, experiment, project) : undefined
  const value = isMap(line.extra_data) ? line.extra_data.value : undefined
  // A param that a script draws on one branch and fixes on another is logged either way, but names only some cells.
  const misleading = experiment.design.kind === 'script' && arms.all.length > 0 && !arms.find(variant ?? '')
  return {
    user: Object.values(inputs)[findColumn(Object.keys(inputs), contexts.idNames)],
    event: line.event,
    time: line.time,
    variant: misleading ? undefined : variant,
    label: line.checksum,
    value: typeof plainJson(value) === 'number' ? value : undefined,
    context: () => contexts.read(inputs),
  }
}
