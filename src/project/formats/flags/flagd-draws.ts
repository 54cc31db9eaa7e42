// Each `fractional` as a draw of the model.
import {canonicalJson, type Json} from '../../../core/base/json-value.js'
import type {Span} from '../../../core/base/span.js'
import type {Bucketing} from '../../../core/flags/flagd/bucketing.js'
import {
  BUILT_IN,
  type Call,
  callsIn,
  childrenOf,
  constantOf,
  type Logic,
  pathOf,
  splitArguments,
  TARGETING_KEY,
  variantName,
} from '../../../core/flags/flagd/logic.js'
import type {FlagDraw} from '../../../core/model/flag.js'

const textIn = (logic: Logic | undefined): string | undefined =>
  logic?.kind === 'value' && typeof logic.value === 'string' ? logic.value : undefined

const flatten = (logic: Logic): Logic[] =>
  logic.kind === 'call' && logic.op === 'cat' ? logic.args.flatMap(flatten) : [logic]

/** The pieces of the hashed string, with neighbouring texts joined. */
export function hashedParts(key: Logic | undefined, flagKey: string, at: Span): Logic[] {
  const text = (value: string): Logic => ({kind: 'value', at, value})
  if (!key || constantOf(key) === null)
    return [text(flagKey), {kind: 'call', at, op: 'var', args: [text(TARGETING_KEY)], bare: true}]
  const parts: Logic[] = []
  for (const part of flatten(key)) {
    const [before, now] = [textIn(parts.at(-1)), textIn(part)]
    if (before !== undefined && now !== undefined) parts[parts.length - 1] = text(before + now)
    else if (now !== '') parts.push(part)
  }
  return parts
}

function outline(logic: Logic): Json {
  if (logic.kind === 'value') return logic.value
  return logic.kind === 'list' ? logic.items.map(outline) : {[logic.op]: logic.args.map(outline)}
}

/** Undefined where it is computed. */
export function weightOf(pair: Logic): Json | undefined {
  if (pair.kind === 'call') return undefined
  const weight = childrenOf(pair)[1]
  return weight ? constantOf(weight) : 1
}

function groupName(pair: Logic, index: number): string | null {
  const variant = constantOf(childrenOf(pair)[0])
  return variant === undefined ? `pair ${index + 1}` : variant === null ? null : variantName(variant)
}

/** Describes a split, and tells the call where its picks go. */
export function readDraw(call: Call, index: number, flagKey: string, bucketing: Bucketing): FlagDraw {
  const {key, pairs} = splitArguments(call)
  const written = pairs.map(weightOf)
  const weights = written.map((weight) => (typeof weight === 'number' ? Math.max(0, weight) : 1))
  const total = weights.reduce((sum, weight) => sum + weight, 0)
  const isStated = !written.includes(undefined) && total > 0
  const groups: FlagDraw['groups'] = []
  const addTo = (name: string | null, weight: number): number => {
    if (!groups.some((group) => group.name === name)) groups.push({name, share: isStated ? 0 : undefined})
    const place = groups.findIndex((group) => group.name === name)
    if (isStated) groups[place]!.share! += weight / total
    return place
  }
  const places = pairs.map((pair, i) => addTo(groupName(pair, i), weights[i]!))
  const hashesText =
    !key || textIn(key) !== undefined || (key.kind === 'call' && key.op === 'cat') || pathOf(key) === TARGETING_KEY
  const isSound =
    isStated &&
    bucketing.picker(written as Json[]) !== undefined &&
    pairs.every((pair) => pair.kind === 'list' && bucketing.takesVariant(constantOf(pair.items[0])))
  const name = index === 0 ? 'fractional' : `fractional ${index + 1}`
  if (!call.bare) call.draw = {index, name, groups: places, failed: hashesText && isSound ? undefined : addTo(null, 0)}
  const parts = hashedParts(key, flagKey, call.at)
  const paths = parts.flatMap(callsIn).flatMap((each) => pathOf(each) ?? [])
  return {
    name,
    at: call.at,
    seed: parts.map((part) => textIn(part) ?? '').join(''),
    method: bucketing.method,
    units: [...new Set(paths)].filter((path) => path !== '' && !path.startsWith(BUILT_IN)),
    hashed: canonicalJson([bucketing.method, ...parts.map(outline)]),
    groups,
  }
}
