import type {Json} from '../../base/json-value.js'
import type {FlagScope} from '../runtime.js'
import type {Bucketing} from './bucketing.js'
import {type Call, type Compiled, constantOf, type Logic, TARGETING_KEY} from './logic.js'
import {murmur} from './murmur.js'

/** What the closures of one flag share. */
export interface Compilation {
  flagKey: string
  scope: FlagScope
  bucketing: Bucketing
  /** Whether a draw has picked a pair for this user. */
  drew: boolean
}

interface Split {
  variants: Json[]
  pick: (hash: number) => number
}

function splitOf(pairs: Json[], bucketing: Bucketing): Split | undefined {
  if (!pairs.every((pair): pair is Json[] => Array.isArray(pair) && bucketing.takesVariant(pair[0]))) return undefined
  const pick = bucketing.picker(pairs.map((pair) => pair[1] ?? null))
  return pick && {variants: pairs.map((pair) => pair[0]!), pick}
}

export function compileFractional(call: Call, compilation: Compilation, compile: (logic: Logic) => Compiled): Compiled {
  const {flagKey, scope, bucketing} = compilation
  const {draw, args} = call
  if (!draw || args.length < bucketing.fewestArguments) return () => null
  const targetingKey = scope.attribute(TARGETING_KEY)
  const hasKey = args[0]!.kind !== 'list'
  const keyOf = hasKey ? compile(args[0]!) : () => null
  const pairs: Logic = {kind: 'list', at: call.at, items: hasKey ? args.slice(1) : args}
  const pairsOf = compile(pairs)
  const isFixed = constantOf(pairs) !== undefined
  const fixed = isFixed ? splitOf(pairsOf(0) as Json[], bucketing) : undefined

  const giveUp = (row: number, cause: string, result: Json = null): Json => {
    if (draw.failed !== undefined) scope.picks[draw.index]![row] = draw.failed
    scope.trace?.(draw.name, `${cause}, so it gives ${JSON.stringify(result)}`)
    return result
  }
  return (row) => {
    const key = keyOf(row)
    const split = isFixed ? fixed : splitOf(pairsOf(row) as Json[], bucketing)
    const head = key === null ? flagKey : ''
    const tail = key ?? targetingKey(row)
    if (key === null && (typeof tail !== 'string' || tail === '')) return giveUp(row, 'there is no targetingKey')
    if (typeof tail !== 'string') return giveUp(row, 'what it should hash is not text')
    if (!split) return giveUp(row, 'flagd refuses its pairs')
    const index = split.pick(murmur(head, tail))
    if (index < 0) return giveUp(row, 'the hash falls in no pair', bucketing.beyond)
    compilation.drew = true
    scope.picks[draw.index]![row] = draw.groups[index]!
    scope.trace?.(
      draw.name,
      `${hasKey && key === null ? 'has nothing to hash, falls back on targetingKey and ' : ''}draws ${JSON.stringify(split.variants[index])}`,
      head + tail,
    )
    return split.variants[index]!
  }
}
