import {groupBy} from '../../core/base/collections.js'
import type {ExperimentRun} from '../../core/engine/experiment.js'
import type {NamespaceRun} from '../../core/engine/namespace.js'
import {NOT_REACHED, type ParamRun} from '../../core/engine/param.js'
import type {ScriptRun} from '../../core/engine/script.js'
import {namesCell} from '../../core/planout/analysis/cells.js'
import type {DrawFacts} from '../../core/planout/analysis/script-facts.js'
import {type Distribution, distributionOf} from '../../core/planout/analysis/distributions.js'
import {toJsonValue, type Value, type ValueMap} from '../../core/planout/values.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {gateOf, TRAFFIC} from '../../core/runtimes/scripts.js'
import {type Counts, countsAt} from '../jobs/counts.js'
import {Grouping, intendedShares, keyOf, MOST_LISTED, rangeGrouping, sampledGrouping} from './groups.js'
import {experimentKeys, type HashKeys, joinKeys, namespaceKeys} from './hash-keys.js'

/** One randomised param of one experiment. */
export interface Split {
  entry: string
  param: string
  /** The namespace that it is part of: two splits of one namespace's different entries share no variation. */
  namespace: string | undefined
  /** The inputs that each of its units is made from. */
  units: string[][]
  /** Those of its whole experiment. */
  hashes: HashKeys
  /** Settles the groups, once the first block has run. */
  plan(): Grouping
  /** For each row, one more than its group's code, or 0 where the user did not reach the draw. */
  encode(grouping: Grouping, codes: Int32Array, size: number): void
  /** Notes which arguments users' draws had. */
  record(counts: Counts): void
  /** The share of each group that the file intends, if it is the same for all who reached the draw. */
  intended(counts: Counts, grouping: Grouping): Map<string, number> | undefined
}

export function namespaceSplit(run: NamespaceRun): Split {
  const {entry, memberOf} = run
  const forces = entry.members.some(({force}) => force)
  const taken = entry.members.reduce((total, {segments}) => total + segments.length, 0)
  const outcomes = [
    ...entry.members.map(({shortName, segments}) => ({value: shortName, share: segments.length / entry.segments})),
    {value: null, share: (entry.segments - taken) / entry.segments},
  ]
  return {
    entry: entry.name,
    param: 'experiment',
    namespace: entry.name,
    units: [[entry.unit]],
    hashes: namespaceKeys(entry),
    plan: () => new Grouping(outcomes.map(({value}) => ({value}))),
    encode(grouping, codes, size) {
      const byMember = Int32Array.from([outcomes.at(-1)!, ...outcomes], ({value}) => grouping.code(value) + 1)
      for (let row = 0; row < size; row++) codes[row] = byMember[memberOf[row]! + 1]!
      // No draw put a forced user in their member.
      if (forces) for (let row = 0; row < size; row++) if (run.forced(row)) codes[row] = 0
    },
    record() {},
    intended: (_, grouping) => intendedShares({kind: 'listed', outcomes}, grouping),
  }
}

const VARIES = 'varies'
/** A sample with more distinct numbers than this is treated as continuous. */
const MOST_DISTINCT = 50

class ParamSplit implements Split {
  readonly entry: string
  readonly units: string[][]
  private readonly reached: number[]
  private readonly pickCodes: (Int32Array | undefined)[] = []

  constructor(
    private readonly run: ExperimentRun,
    readonly param: string,
    private readonly paramRuns: ParamRun[],
    readonly namespace: string | undefined,
    readonly hashes: HashKeys,
  ) {
    this.entry = run.entry.name
    this.units = paramRuns.flatMap((paramRun) => paramRun.param.draws.map(({unit}) => unit.inputs))
    this.reached = paramRuns.map(() => 0)
  }

  plan(): Grouping {
    const known = this.paramRuns.map((paramRun) => paramRun.args && this.distribution(paramRun, paramRun.args))
    const [first] = known
    const alike = this.paramRuns.every(({varies}, i) => !varies && JSON.stringify(known[i]) === JSON.stringify(first))
    if (first?.kind === 'range' && alike) return rangeGrouping(first)
    if (first?.kind === 'summary' && alike)
      return new Grouping(
        first.outcomes.map(({value}) => ({value: toJsonValue(value)})),
        undefined,
        first,
      )

    const numbers = alike && first?.kind === 'listed' ? undefined : this.continuousSample()
    if (numbers) return sampledGrouping(numbers)
    const values = known.flatMap((distribution) => (distribution?.kind === 'listed' ? distribution.outcomes : []))
    return new Grouping(values.map(({value}) => ({value: toJsonValue(value)})))
  }

  encode(grouping: Grouping, codes: Int32Array, size: number): void {
    this.paramRuns.forEach((paramRun, index) => {
      const {picks, values, choices} = paramRun
      const byPick = (this.pickCodes[index] ??=
        choices && Int32Array.from([0, ...choices.map((value) => grouping.code(value) + 1)]))
      if (byPick && this.paramRuns.length === 1) {
        for (let row = 0; row < size; row++) codes[row] = byPick[picks[row]! + 1]!
        return
      }
      if (index === 0) codes.fill(0)
      for (let row = 0; row < size; row++) {
        if (picks[row] === NOT_REACHED) continue
        codes[row] = byPick ? byPick[picks[row]! + 1]! : grouping.code(values[row]!) + 1
        this.reached[index]!++
      }
    })
  }

  record(counts: Counts): void {
    this.paramRuns.forEach(({args, varies}, index) => {
      if (args && (this.paramRuns.length === 1 || this.reached[index]! > 0))
        countsAt(counts, index, varies ? VARIES : keyOf(args)).count++
    })
  }

  intended(counts: Counts, grouping: Grouping): Map<string, number> | undefined {
    const used = this.paramRuns.flatMap((paramRun, index) =>
      [...countsAt(counts, index).parts.keys()].map((key) => ({paramRun, key})),
    )
    const shares = used.map(({paramRun, key}) => {
      const distribution =
        key === VARIES || countsAt(counts, this.paramRuns.indexOf(paramRun)).parts.size > 1
          ? undefined
          : this.distribution(paramRun, JSON.parse(key) as ValueMap)
      return distribution && intendedShares(distribution, grouping)
    })
    const spelt = new Set(shares.map((each) => each && JSON.stringify([...each].sort())))
    return spelt.size === 1 ? shares[0] : undefined
  }

  /** The values of the first block, if they are numbers too varied to list. */
  private continuousSample(): number[] | undefined {
    const sample = this.paramRuns.flatMap((paramRun) =>
      [...paramRun.picks].flatMap((pick, row) => (pick === NOT_REACHED ? [] : [paramRun.value(row)])),
    )
    if (sample.length === 0 || !sample.every((value) => typeof value === 'number')) return undefined
    return this.paramRuns.some(({param}) => !namesCell(param)) || new Set(sample).size > MOST_DISTINCT
      ? sample
      : undefined
  }

  /** What the param is meant to be, given the arguments of its draw. */
  private distribution({param}: ParamRun, args: ValueMap): Distribution | undefined {
    const [draw, second] = param.draws
    if (second || !param.selfContained) return undefined
    const drawn = distributionOf(draw!, args, RUNTIMES[this.run.entry.runtime].draws, MOST_LISTED)
    if (draw!.direct || param.node === draw!.node) return drawn
    if (drawn?.kind !== 'listed') return undefined
    const outcomes = drawn.outcomes.map(({value, share}) => ({value: param.valueFor(value), share}))
    return outcomes.every((outcome): outcome is {value: Value; share: number} => outcome.value !== undefined)
      ? {kind: 'listed', outcomes}
      : undefined
  }
}

function gateSplit({entry}: ExperimentRun, draw: ParamRun, namespace: string | undefined, hashes: HashKeys): Split {
  const outcomes = [
    {value: 1, share: entry.traffic / 100},
    {value: 0, share: (100 - entry.traffic) / 100},
  ]
  return {
    entry: entry.name,
    param: TRAFFIC,
    namespace,
    units: [[entry.unit]],
    hashes,
    plan: () => new Grouping(outcomes.map(({value}) => ({value}))),
    encode(grouping, codes, size) {
      const [passed, held] = [grouping.code(1) + 1, grouping.code(0) + 1]
      for (let row = 0; row < size; row++)
        codes[row] = draw.picks[row] === NOT_REACHED ? 0 : entry.traffic > 0 && draw.value(row) === 1 ? passed : held
    },
    record() {},
    intended: (_, grouping) => intendedShares({kind: 'listed', outcomes}, grouping),
  }
}

/** One for each randomised param, and then one for `traffic` if that keeps anyone out. */
export function experimentSplits(run: ExperimentRun, namespace?: string): Split[] {
  const {entry, script, gate} = run
  if (entry.status === 'completed') return []
  const drawsOf = ({paramRuns}: ScriptRun): DrawFacts[] => paramRuns.flatMap(({param}) => param.draws)
  const keys = experimentKeys(entry, drawsOf(script))
  const hashes = gate ? joinKeys(keys, experimentKeys(gateOf(entry)!, drawsOf(gate))) : keys
  const splits = [...groupBy(script.paramRuns, ({param}) => param.name)].map(
    ([name, own]) => new ParamSplit(run, name, own, namespace, hashes),
  )
  return gate ? [...splits, gateSplit(run, gate.paramRuns[0]!, namespace, hashes)] : splits
}
