// Where the attributes that flags read come from. Each dotted path is an input of its own.
import {UserError} from '../../core/base/errors.js'
import {canonicalJson, type Json} from '../../core/base/json-value.js'
import {declaredValue} from '../../core/engine/context.js'
import type {AttributeType} from '../../core/model/expression.js'
import type {Flag} from '../../core/model/flag.js'
import type {Attribute} from '../../core/model/project.js'
import {inferValues} from './guessed-attributes.js'
import type {PopulationPlan} from './plan.js'

/** The path, and each map on the way to it. */
export const withParents = (path: string): string[] =>
  path.split('.').map((_, last, keys) => keys.slice(0, last + 1).join('.'))

const distinct = (values: Json[]): Json[] => [...new Map(values.map((value) => [canonicalJson(value), value])).values()]

function fitsType(path: string, type: AttributeType, value: Json): boolean {
  try {
    return declaredValue(path, type, value) === value
  } catch (error) {
    if (error instanceof UserError) return false
    throw error
  }
}

/** Each path that the flags read or hash, but for the ID and what the system supplies, with the values that they test. */
function pathsIn(flags: Flag[]): Map<string, Json[]> {
  const paths = new Map<string, Json[]>()
  for (const {reads, draws, unit} of flags) {
    for (const path of [...reads.keys(), ...draws.flatMap(({units}) => units)]) {
      if (path === '' || path === unit || path.startsWith('$flagd')) continue
      paths.set(path, [...(paths.get(path) ?? []), ...(reads.get(path) ?? [])])
    }
  }
  return paths
}

/** The paths that must differ between users. One that is hashed beside the ID, and tested too, need not. */
function hashedPaths(flags: Flag[]): Set<string> {
  return new Set(
    flags.flatMap(({draws, unit, reads}) =>
      draws.flatMap(({units}) => units.filter((path) => !units.includes(unit) || !reads.get(path)?.length)),
    ),
  )
}

/** Adds to a plan that already provides for the rules and scripts. */
export function planFlagAttributes(
  plan: PopulationPlan,
  flags: Flag[],
  attributes: Map<string, Attribute>,
  given: (name: string) => boolean,
): void {
  const hashed = hashedPaths(flags)
  // A value for a unit would take the place of the ID in the flags that have it.
  const units = new Set(flags.map(({unit}) => unit))
  const paths = [...pathsIn(flags)].filter(([path]) => !withParents(path).some(given))
  for (const [path, tested] of paths) {
    if (plan.standIns.includes(path) || (plan.drawn.has(path) && !plan.inferred.includes(path))) continue
    const attribute = attributes.get(path)
    const known = plan.drawn.get(path)
    const type = (attribute ?? known)?.type
    const values = distinct(type ? tested.filter((value) => fitsType(path, type, value)) : tested)
    if (units.has(path)) {
      plan.absent.push(path)
    } else if (attribute?.choices ?? attribute?.range) {
      plan.drawn.set(path, {...attribute, stream: path})
    } else if (known) {
      const all = distinct([...known.choices!.map(({value}) => value), ...values])
      if (known.stream === path) known.choices = all.map((value) => ({value, weight: 1}))
    } else if (hashed.has(path) && (type === undefined || type === 'string')) {
      plan.hashedByFlags.set(path, {tested: values.filter((value) => value !== null)})
      plan.madeUpIds.push(path)
    } else if (hashed.has(path) && type === 'int') {
      plan.drawn.set(path, {type, range: {min: 0, max: 2 ** 32 - 1}, stream: path})
      plan.madeUpIds.push(path)
    } else if (type || values.length > 0) {
      const all = type ? distinct([...values, ...inferValues(path, type, [])]) : values
      plan.drawn.set(path, {choices: all.map((value) => ({value, weight: 1})), stream: path})
      plan.inferred.push(path)
    } else if (!paths.some(([other]) => other.startsWith(`${path}.`))) {
      plan.absent.push(path)
    }
  }
}
