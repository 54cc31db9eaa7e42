// Why an edit moves users, in words, from the canonical forms of its two sides.
import {type Json, type JsonMap, sameJson} from '../../core/base/json-value.js'
import {forShell, listOf, plural, quote} from '../../core/base/words.js'
import type {Control, Experiment, Namespace, Project} from '../../core/model/project.js'
import {namespacesOf} from '../../core/model/queries.js'
import {toJsonValue} from '../../core/planout/values.js'
import {listMember, listSize} from '../../core/rules/user-list.js'
import {lower} from '../../core/runtimes/scripts.js'
import {canonicalExperiment, canonicalValue} from '../../project/identity/canonical.js'
import {ruleRecords} from '../../project/identity/hashes.js'
import {type RuleEdit, ruleEdits} from '../../project/identity/rule-edits.js'
import {experimentUnits, projectUnitChange, unitChanges} from '../../project/identity/units.js'
import {pairByName} from './diff-job.js'

export interface Sides {
  before: Project
  after: Project
}

const differs = (a: Json | undefined, b: Json | undefined): boolean => !sameJson(a ?? null, b ?? null)

function variantCauses(before: JsonMap[], after: JsonMap[]): string[] {
  const column = (variants: JsonMap[], key: string): Json[] => variants.map((variant) => variant[key]!)
  const [oldNames, newNames] = [before, after].map((variants) => column(variants, 'name') as string[]) as [
    string[],
    string[],
  ]
  if (differs(oldNames.toSorted(), newNames.toSorted()))
    return [`the variants changed from ${listOf(oldNames)} to ${listOf(newNames)}`]
  if (differs(oldNames, newNames)) return ['the order of the variants changed']
  const [oldWeights, newWeights] = [before, after].map((variants) =>
    variants[0]!.weight === null ? 'none' : (column(variants, 'weight') as number[]).join('/'),
  )
  return [
    ...(oldWeights === newWeights ? [] : [`the weights changed from ${oldWeights} to ${newWeights}`]),
    ...(differs(column(before, 'params'), column(after, 'params')) ? ["a variant's params changed"] : []),
  ]
}

const ARGUMENT_CAUSES: Record<string, string> = {p: 'probability', full_salt: 'salt', min: 'range', max: 'range'}

function scriptCauses(before: Experiment, after: Experiment, sides: Sides): string[] {
  const [old, current] = [lower(before, sides.before.operators), lower(after, sides.after.operators)]
  const causes = pairByName(old.facts.params, current.facts.params, ({name}) => name).flatMap(([name, a, b]) => {
    if (!a || !b) return [`${name} is ${a ? 'no longer' : 'newly'} drawn`]
    const [x, y] = [a, b].map(({draws}) => toJsonValue(draws[0]!.constants) as JsonMap) as [JsonMap, JsonMap]
    const changed = Object.keys({...x, ...y}).filter((key) => differs(x[key], y[key]))
    return [...new Set(changed.map((key) => `the ${ARGUMENT_CAUSES[key] ?? key} of ${name} changed`))]
  })
  return causes.length > 0 ? causes : ['the script changed']
}

function forcedArms({force = []}: Experiment): Map<string, string> {
  return new Map(
    force.flatMap(({name, users}) =>
      Array.from({length: listSize(users)}, (_, i) => [listMember(users, i), name] as const),
    ),
  )
}

/** Counted from the files, since the users that are run seldom include a tester. */
function forceCauses(before: Experiment, after: Experiment): string[] {
  const [old, current] = [forcedArms(before), forcedArms(after)]
  const {length} = [...new Set([...old.keys(), ...current.keys()])].filter((id) => old.get(id) !== current.get(id))
  return length > 0 ? [`"force" changed for ${plural(length, 'ID')}`] : []
}

function experimentCauses(before: Experiment, after: Experiment, sides: Sides): string[] {
  const [old, current] = [canonicalExperiment(before, sides.before), canonicalExperiment(after, sides.after)]
  const changed = (key: string): boolean => differs(old[key], current[key])
  const causes = (['runtime', 'salt', 'unit', 'status'] as const)
    .filter((key) => before[key] !== after[key])
    .map((key) => `the ${key} changed from ${quote(before[key])} to ${quote(after[key])}`)
  if (before.traffic !== after.traffic) causes.push(`the traffic changed from ${before.traffic}% to ${after.traffic}%`)
  causes.push(...forceCauses(before, after))
  if (differs(before.winner?.value, after.winner?.value)) causes.push('the winner changed')
  if (changed('when')) causes.push('the targeting changed')
  if (Boolean(old.variants) !== Boolean(current.variants)) causes.push('the kind of design changed')
  else if (old.variants) causes.push(...variantCauses(old.variants as JsonMap[], current.variants as JsonMap[]))
  else if (changed('script')) causes.push(...scriptCauses(before, after, sides))
  if (changed('inputs') && !changed('script')) causes.push('the type of an input changed')
  if (changed('control')) causes.push('another arm is the control')
  return [...causes, ...unitChanges(experimentUnits(before, sides.before), experimentUnits(after, sides.after))]
}

function namespaceCauses(before: Namespace, after: Namespace, sides: Sides): string[] {
  const general = (['runtime', 'unit', 'salt', 'segments'] as const)
    .filter((key) => before[key] !== after[key])
    .map((key) => `the ${key} changed from ${JSON.stringify(before[key])} to ${JSON.stringify(after[key])}`)
  if (general.length > 0) return general
  const causes = pairByName(before.members, after.members, ({shortName}) => shortName).flatMap(([name, a, b]) => {
    const retired = (a ? after : before).retired.find(({shortName}) => shortName === name)
    if (!(a && b) && retired?.status === 'archived') return [`${name} is ${a ? 'now' : 'no longer'} archived`]
    if (!a || !b) return [`the history ${!a ? 'adds' : retired ? 'removes' : 'no longer has'} ${name}`]
    const moved = differs(a.segments, b.segments)
      ? [`the history gives ${name} other segments, since it was edited and not only appended to`]
      : []
    return [...moved, ...experimentCauses(a, b, sides).map((cause) => `in ${name}, ${cause}`)]
  })
  return differs(before.defaults, after.defaults) ? [...causes, 'the defaults changed'] : causes
}

/** Advice for each member whose own `segments` were edited. One that is only displaced by another's gets none. */
export function rampAdvice({before, after}: Sides): string[] {
  const written = ({history}: Namespace, member: string): Json | undefined =>
    history.flatMap((step) => (step.kind === 'add' && step.name === member ? [step.segments] : [])).at(-1)
  return pairByName(namespacesOf(before), namespacesOf(after), ({name}) => name).flatMap(([, old, current]) => {
    if (!old || !current) return []
    return pairByName(old.members, current.members, ({shortName}) => shortName).flatMap(([name, a, b]) =>
      a && b && differs(a.segments, b.segments) && differs(written(old, name), written(current, name))
        ? `Editing the segments of ${quote(b.name)} can reshuffle users. To grow or shrink a member within the segments that it has, run "experiment ramp ${forShell(b.name)} PERCENT".`
        : [],
    )
  })
}

/** Empty where the hashes, the units, the stage and the forced users are the same. */
export function causesOf(before: Experiment | Namespace, after: Experiment | Namespace, sides: Sides): string[] {
  if (before.kind === 'namespace' && after.kind === 'namespace') return namespaceCauses(before, after, sides)
  if (before.kind === 'experiment' && after.kind === 'experiment') return experimentCauses(before, after, sides)
  return [`it became ${after.kind === 'namespace' ? 'a namespace' : 'a single experiment'}`]
}

function ruleCause({name, kind}: RuleEdit, was: boolean, is: boolean, {before, after}: Sides): string {
  if (kind === 'unit') return projectUnitChange(before.settings.unit, after.settings.unit)
  if (was !== is) return `the rule ${name} ${was ? 'no longer sets' : 'now sets'} it`
  const verb = kind === 'moved' ? 'moved' : kind === 'inserted' || kind === 'deleted' ? `was ${kind}` : 'changed'
  return is ? `the rule ${name} ${verb}` : `the rule ${name}, which can pre-empt one that sets it, ${verb}`
}

/** Gives the causes for each control. Of the rules, it names those that were edited, and not those below them. */
export function controlCauses(sides: Sides): (before: Control, after: Control) => string[] {
  const [old, current] = [ruleRecords(sides.before), ruleRecords(sides.after)]
  const byControl = new Map<string, Set<string>>()
  for (const edit of ruleEdits(old, current, sides.after)) {
    const controlsOf = (rules: typeof old, name: string): string[] => Object.keys(rules.get(name)?.after ?? {})
    const [was, is] = [controlsOf(old, edit.name), controlsOf(current, edit.name)]
    for (const control of new Set([...was, ...is, ...edit.below.flatMap((name) => controlsOf(current, name))])) {
      const cause = ruleCause(edit, was.includes(control), is.includes(control), sides)
      byControl.set(control, (byControl.get(control) ?? new Set<string>()).add(cause))
    }
  }
  return (before, after) => {
    const fallbacks = differs(
      canonicalValue(before, before.fallback, sides.before),
      canonicalValue(after, after.fallback, sides.after),
    )
    return [
      ...(before.type === after.type ? [] : ['the type changed']),
      ...(fallbacks ? ['the fallback changed'] : []),
      ...(byControl.get(after.name) ?? []),
    ]
  }
}
