// How a simulation reads, on a terminal and on a page.
import {showValue} from '../../core/base/json-value.js'
import {formatCount, formatP, listOf, plural} from '../../core/base/words.js'
import type {ExperimentResult, Group, PairResult, Simulation, SplitResult} from '../../preflight/simulate/result.js'
import {MOST_UNSCREENED} from '../../preflight/simulate/screening.js'

export function groupName({value}: Pick<Group, 'value'>): string {
  return value === null ? '(none)' : value === '' ? '""' : showValue(value)
}

export function describeExperiment({runtime, status, enrolled}: ExperimentResult): string {
  if (status === 'disabled') return `${runtime}, disabled: everyone gets the caller's default`
  if (status === 'completed') return `${runtime}, completed: enrols nobody`
  return `${runtime}, ${status === 'live' ? '' : `${status === 'paused' ? 'paused but' : status} run as if live, `}${formatCount(enrolled)} enrolled`
}

export function servedGroups(served: NonNullable<ExperimentResult['served']>): Omit<Group, 'expected'>[] {
  return served.map((group) => ({...group, value: group.value ?? "(caller's default)"}))
}

export function describeSplit({p, ok, note, grouped_by}: SplitResult): string {
  const outcome = p === null ? (note ?? 'one outcome') : `p ${formatP(p)}`
  return `${ok ? '' : 'SKEWED, '}${grouped_by ? `by ${grouped_by}, ` : ''}${outcome}`
}

export function describePair({a, b, p, cramers_v}: PairResult): string {
  return `${a} and ${b} move together (p ${formatP(p!)}, Cramér's V ${cramers_v!.toFixed(2)})`
}

/** Too large to read through, so that what is wrong comes first and the rest is cut short. */
export function isLarge({experiments}: Simulation): boolean {
  return experiments.flatMap(({splits}) => splits).length > MOST_UNSCREENED
}

export const isSkewed = ({splits}: ExperimentResult): boolean => splits.some(({ok}) => !ok)

/** The strongest first. */
export function dependentPairs({pairs}: Simulation): PairResult[] {
  return pairs.filter(({ok}) => !ok).sort((a, b) => b.cramers_v! - a.cramers_v!)
}

export function simulationVerdict({users, experiments, pairs, screening}: Simulation): string {
  const splits = experiments.flatMap(({name, splits: own}) =>
    own.map((split) => ({...split, name: `${name}.${split.param}`})),
  )
  const skewed = splits.filter(({ok}) => !ok).map(({name}) => name)
  const dependent = pairs.filter(({ok}) => !ok).length
  const failures = [
    skewed.length > 0 && `${skewed.length > 1 ? plural(skewed.length, 'split') + ' are' : `${skewed[0]} is`} skewed`,
    dependent > 0 &&
      `${screening?.complete === false ? 'at least ' : ''}${plural(dependent, 'pair')} of splits ${dependent > 1 ? 'move' : 'moves'} together`,
  ]
  if (skewed.length + dependent > 0) return `${listOf(failures.filter((failure) => typeof failure === 'string'))}.`
  const tested = splits.filter(({p}) => p !== null).length
  const checks = [
    tested > 0 && plural(tested, 'split'),
    screening && tested > 0 && plural(screening.pairs, 'screened pair'),
    pairs.some(({p}) => p !== null) && plural(pairs.filter(({p}) => p !== null).length, 'pair'),
  ].filter((check) => typeof check === 'string')
  const untested = tested < splits.length ? `; ${formatCount(splits.length - tested)} not tested` : ''
  return `${plural(users, 'user')}: ${checks.length > 0 ? `no skew or dependence in ${listOf(checks)}${untested}` : 'no split could be tested'}.`
}
