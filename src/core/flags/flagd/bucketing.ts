// The two ways in which flagd has turned a hash into one of the pairs of `fractional`.
import type {Json} from '../../base/json-value.js'

export const MAX_TOTAL = 2 ** 31 - 1

export interface Bucketing {
  method: string
  fewestArguments: number
  takesVariant(variant: Json | undefined): boolean
  /** From a signed hash to the index of a pair, or -1 past the last. Undefined where the weights are refused. */
  picker(weights: Json[]): ((hash: number) => number) | undefined
  /** The result past the last pair. */
  beyond: Json
}

function firstAbove(edges: number[], bucket: number): number {
  for (let i = 0; i < edges.length; i++) if (bucket < edges[i]!) return i
  return -1
}

function runningSums(values: number[]): number[] {
  let sum = 0
  return values.map((value) => (sum += value))
}

export const WHOLE_BUCKETS: Bucketing = {
  method: 'whole buckets',
  fewestArguments: 1,
  takesVariant: (variant) => variant === null || (variant !== undefined && typeof variant !== 'object'),
  picker(weights) {
    if (!weights.every((weight) => weight === null || Number.isInteger(weight))) return undefined
    const edges = runningSums(weights.map((weight) => Math.max(0, Number(weight ?? 1))))
    const total = edges.at(-1) ?? 0
    if (total === 0 || total > MAX_TOTAL) return undefined
    // The product takes 63 bits, so it is made from the halves of the hash.
    return (hash) =>
      firstAbove(edges, Math.floor(((hash >>> 16) * total + Math.floor(((hash & 0xffff) * total) / 65536)) / 65536))
  },
  beyond: null,
}

export const PERCENTS: Bucketing = {
  method: 'percents',
  fewestArguments: 2,
  takesVariant: (variant) => typeof variant === 'string',
  picker(weights) {
    const whole = weights.map((weight) => (typeof weight === 'number' ? Math.trunc(weight) : 1))
    const total = runningSums(whole).at(-1) ?? 0
    const edges = runningSums(whole.map((weight) => (total === 0 ? 0 : (100 * weight) / total)))
    return (hash) => firstAbove(edges, (Math.abs(hash) / MAX_TOTAL) * 100)
  },
  beyond: '',
}
