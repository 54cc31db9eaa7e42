import {findColumn} from '../../core/base/columns.js'
import {isMap, type JsonMap, own, sameJson, showValue} from '../../core/base/json-value.js'
import {plainJson, suppliedText} from '../../core/base/written.js'
import type {Project} from '../../core/model/project.js'
import {cellName, type Drawn, namesCell} from '../../core/planout/analysis/cells.js'
import {VARIANT} from '../../core/planout/lowering.js'
import {lower} from '../../core/runtimes/scripts.js'
import type {EventReader, GivenEvent} from './reader.js'

export function isPlanoutLog(columns: readonly string[]): boolean {
  return columns.includes('inputs') && columns.includes('name')
}

/** PlanOut logs a name with dashes for spaces, and a namespace's member as `ns-MEMBER`. */
function loggedName(name: string): string {
  return name.replace(/\s+|\//g, '-')
}

/** The arm that the logged params show, which is what the user really got. */
function loggedVariant(params: JsonMap, {experiment, arms}: EventReader, project: Project): string | undefined {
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
  if (drawn.length === 0) return undefined
  // A param that is drawn on one branch and fixed on another is logged either way, but names only some cells.
  const fitting = arms.find(cellName(drawn))
    ? []
    : arms.all.filter((arm) =>
        drawn.every(([name, value]) => own(arm.params, name) !== undefined && sameJson(arm.params[name]!, value)),
      )
  return fitting.length === 1 ? fitting[0]!.name : cellName(drawn)
}

/** A line of PlanOut's own log as an event; undefined if it is another experiment's. */
export function fromPlanoutLog(
  line: Record<string, unknown>,
  reader: EventReader,
  project: Project,
): GivenEvent | undefined {
  const {experiment, contexts} = reader
  if (loggedName(suppliedText(line.name) ?? '') !== loggedName(experiment.name)) return undefined
  const inputs = isMap(line.inputs) ? line.inputs : {}
  const params = plainJson(line.params ?? {})
  const variant = isMap(params) ? loggedVariant(params, reader, project) : undefined
  const value = isMap(line.extra_data) ? line.extra_data.value : undefined
  return {
    user: Object.values(inputs)[findColumn(Object.keys(inputs), contexts.idNames)],
    event: line.event,
    time: line.time,
    variant,
    label: line.checksum,
    value: typeof plainJson(value) === 'number' ? value : undefined,
    context: () => contexts.read(inputs),
  }
}
