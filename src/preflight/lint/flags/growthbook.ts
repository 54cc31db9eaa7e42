// The outline of a GrowthBook feature.
import {canonicalJson} from '../../../core/base/json-value.js'
import {quote} from '../../../core/base/words.js'
import type {Arm, GrowthbookProgram, Lottery, Rule} from '../../../core/flags/growthbook/program.js'
import type {Flag} from '../../../core/model/flag.js'
import {all, any, type Formula, hashIn, not, type Range} from './formula.js'
import {conditionOf, hasId} from './growthbook-conditions.js'
import {type Branch, type Draw, type Outline, width} from './outline.js'

const hashedBy = ({version, seed, attribute}: Lottery): string => JSON.stringify([version, seed, attribute])

/** Without the slivers that adding up weights leaves. */
const tidy = ([from, to]: Range): Range => [Number(from.toFixed(9)), Number(to.toFixed(9))]

function drawn(lottery: Lottery, ranges: Range[] = lottery.ranges): Formula {
  return all([hasId(lottery.attribute), hashIn(hashedBy(lottery), ranges.map(tidy))])
}

function given(arm: Arm | undefined): string | undefined {
  return typeof arm === 'object' ? canonicalJson(arm.value) : undefined
}

/** A rollout is a split with one arm. */
function partsOf({action}: Rule): {arms: Arm[]; lottery?: Lottery | undefined; namespace?: Lottery | undefined} {
  if (action.kind === 'force') return {arms: [action.served], lottery: action.rollout}
  return action.kind === 'split' ? action : {arms: []}
}

/** Who passes every prerequisite, and who is stopped by a gate. */
function prerequisitesOf({prerequisites}: Rule): {met: Formula; stopped: Formula} {
  const tests = prerequisites.map(({key, condition}) => conditionOf(condition, `feature ${JSON.stringify(key)} `))
  const stops = prerequisites.map(({gate}, i) => gate && all([...tests.slice(0, i), not(tests[i]!)]))
  return {met: all(tests), stopped: any(stops)}
}

export function outlineGrowthbook(flag: Flag<GrowthbookProgram>): Outline {
  const {rules, fallback} = flag.program.feature
  const branches: Branch[] = []
  const draws: Draw[] = []
  for (const [i, rule] of rules.entries()) {
    const {arms, lottery, namespace} = partsOf(rule)
    const {met, stopped} = prerequisitesOf(rule)
    const fences = [...rule.filters, ...(namespace ? [namespace] : [])]
    const lotteries = [...fences, ...(lottery ? [lottery] : [])]
    const test = all([met, conditionOf(rule.condition)])
    const audience = all([test, ...fences.map((fence) => drawn(fence))])
    const admits = lottery ? all([audience, drawn(lottery)]) : audience
    const kept = lottery?.ranges.filter((_, arm) => given(arms[arm]) !== undefined)
    const served = lottery ? all([audience, drawn(lottery, kept)]) : arms.length > 0 && audience
    if (lottery) {
      draws.push({
        at: flag.steps[i]!.at,
        hashed: hashedBy(lottery),
        units: [lottery.attribute],
        wording: `${quote(lottery.attribute)} with the seed ${quote(lottery.seed)}`,
        audience,
        reach: all([audience, hasId(lottery.attribute), ...branches.map(({takes}) => not(takes))]),
        arms: lottery.ranges.map(tidy),
        gives: arms.map(given),
        experiment: rule.action.kind === 'split' ? rule.action.key : undefined,
        isWeak: lottery.version === 1,
      })
    }
    const isIdle = arms.length === 0 || lotteries.some(({ranges}) => ranges.every((range) => width(range) === 0))
    branches.push({
      name: rule.name,
      at: flag.steps[i]!.at,
      test,
      admits,
      takes: any([stopped, served]),
      hashed: lottery && hashedBy(lottery),
      role: isIdle ? 'idle' : 'rule',
      // A rule that hashes something else may well be meant for users with no ID.
      ...(lotteries.every(({attribute}) => attribute === flag.unit) && {identified: hasId(flag.unit)}),
    })
  }
  const hasTargeting = branches.some(({admits, role}) => admits !== true && role !== 'idle')
  const ends = rules.flatMap((rule) => [
    ...partsOf(rule).arms.map(given),
    ...rule.prerequisites.flatMap(({gate}) => (gate ? ['null'] : [])),
  ])
  return {flag, chains: [{reach: true, branches}], draws, ends: hasTargeting ? [...ends, given(fallback)] : []}
}
