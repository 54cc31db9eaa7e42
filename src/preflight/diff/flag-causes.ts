// Why an edit to a flag moves users, in words.
import {canonicalJson, type Json, sameJson} from '../../core/base/json-value.js'
import {listOf, quote} from '../../core/base/words.js'
import type {Flag, FlagDraw} from '../../core/model/flag.js'

const differs = (a: Json | undefined, b: Json | undefined): boolean => !sameJson(a ?? null, b ?? null)

const weightsOf = (groups: FlagDraw['groups']): string =>
  groups.map(({share}) => (share === undefined ? '?' : Number((100 * share).toPrecision(10)))).join('/')

/** The share of those who reach the draw whom it puts in any group. */
const coverageOf = (groups: FlagDraw['groups']): number => groups.reduce((total, {share = 0}) => total + share, 0)

const scaled = (groups: FlagDraw['groups']): FlagDraw['groups'] =>
  groups.map(({name, share}) => ({name, share: share && share / coverageOf(groups)}))

const versionOf = ({method}: FlagDraw): string => method.replace(/^version /, '')

function drawCauses(before: FlagDraw, after: FlagDraw, sameRuntime: boolean): string[] {
  const change = (what: string, from: string, to: string): string[] =>
    from === to ? [] : [`the ${what} of ${after.name} changed from ${from} to ${to}`]
  const arms = ({groups}: FlagDraw): FlagDraw['groups'] => groups.filter(({name}) => name !== null)
  const names = (draw: FlagDraw): string[] => arms(draw).map(({name}) => name!)
  const units = (draw: FlagDraw): string => listOf(draw.units.map(quote)) || 'nothing'
  const reordered = differs(names(before), names(after)) && !differs(names(before).sort(), names(after).sort())
  const inNewOrder = reordered
    ? arms(before).sort((a, b) => names(after).indexOf(a.name!) - names(after).indexOf(b.name!))
    : arms(before)
  const covered = (draw: FlagDraw): string => `${Number((100 * coverageOf(arms(draw))).toPrecision(10))}%`
  const isStated = [before, after].every(({groups}) => groups.every(({share}) => share !== undefined))
  const bothReachUsers = coverageOf(arms(before)) > 0 && coverageOf(arms(after)) > 0
  return [
    ...(isStated ? change('coverage', covered(before), covered(after)) : []),
    ...change('seed', quote(before.seed), quote(after.seed)),
    ...(sameRuntime ? change('hash version', versionOf(before), versionOf(after)) : []),
    ...change('hashed attribute', units(before), units(after)),
    ...change(reordered ? 'order of the variants' : 'variants', listOf(names(before)), listOf(names(after))),
    ...((isStated && !bothReachUsers) || weightsOf(scaled(inNewOrder)) === weightsOf(scaled(arms(after)))
      ? []
      : change('weights', weightsOf(scaled(arms(before))), weightsOf(scaled(arms(after))))),
  ]
}

function valueCauses(before: Flag, after: Flag): string[] {
  const valuesOf = ({variants}: Flag, name: string): string[] =>
    variants.flatMap((variant) => (variant.name === name ? canonicalJson(variant.value) : [])).sort()
  return [...new Set(after.variants.map(({name}) => name))]
    .filter((name) => valuesOf(before, name).length > 0 && differs(valuesOf(before, name), valuesOf(after, name)))
    .map((name) => `the value of ${quote(name)} changed`)
}

function stepCauses(before: Flag, after: Flag): string[] {
  const [old, current] = [before, after].map(({steps}) => steps.filter(({name}) => name !== 'default'))
  const [oldForms, newForms] = [old!, current!].map((steps) => steps.map(({form}) => canonicalJson(form)))
  if (!differs(oldForms, newForms)) return []
  if (!differs(oldForms!.toSorted(), newForms!.toSorted())) return ['the order of the rules changed']
  const gone = old!.filter((_, i) => !newForms!.includes(oldForms![i]!))
  const come = current!.filter((_, i) => !oldForms!.includes(newForms![i]!))
  if (gone.length === 0 && come.length > 0) return come.map(({name}) => `${name} was added`)
  if (come.length === 0 && gone.length > 0) return gone.map(({name}) => `${name} was removed`)

  // Draws are paired by position, which holds only while their number does.
  const drawn =
    before.draws.length === after.draws.length
      ? after.draws.flatMap((draw, i) => drawCauses(before.draws[i]!, draw, before.runtime === after.runtime))
      : ['the number of draws changed']
  const tests = ({reads}: Flag): Json => Object.fromEntries([...reads].filter(([, values]) => values.length > 0))
  if (differs(tests(before), tests(after))) return [...drawn, 'a condition changed']
  return drawn.length > 0
    ? drawn
    : [`the condition or outcome of ${listOf(come.map(({name}) => name)) || 'a rule'} changed`]
}

/** Empty only if the two flags are the same, and nobody `moved`. */
export function flagCauses(before: Flag, after: Flag, moved: boolean): string[] {
  const defaultOf = ({steps}: Flag): Json | undefined => steps.find(({name}) => name === 'default')?.form
  const causes = [
    ...(before.runtime === after.runtime
      ? []
      : [`the runtime changed from ${quote(before.runtime)} to ${quote(after.runtime)}`]),
    ...(before.enabled === after.enabled ? [] : [`the state changed to ${after.enabled ? 'ENABLED' : 'DISABLED'}`]),
    ...stepCauses(before, after),
    ...(differs(defaultOf(before), defaultOf(after)) ? ['the default changed'] : []),
    ...valueCauses(before, after),
  ]
  if (causes.length > 0) return causes
  const names = ({variants}: Flag): string[] => variants.map(({name}) => name).sort()
  if (differs(names(before), names(after))) return ['the variants changed']
  return moved ? ['something that it refers to changed'] : []
}

/** Whether a renamed flag hashes other strings. */
export function reshuffles(before: Flag, after: Flag): boolean {
  return before.draws.some(({hashed}, i) => hashed !== after.draws[i]?.hashed)
}
