// From an ID to a number below 1, and from that to a range.
import type {Lottery, Range} from './program.js'

const FNV_START = 0x811c9dc5 | 0
const FNV_PRIME = 0x01000193

/** Carries FNV-1a on over more text, so that no string is joined for a user. */
function fnv(state: number, text: string): number {
  for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), FNV_PRIME)
  return state
}

function fnvOfDigits(number: number): number {
  let place = 1_000_000_000
  while (place > number && place > 1) place /= 10
  let state = FNV_START
  for (; place >= 1; place /= 10) {
    const digit = Math.floor(number / place)
    number -= digit * place
    state = Math.imul(state ^ (48 + digit), FNV_PRIME)
  }
  return state
}

export function hasher(seed: string, version: Lottery['version']): (id: string) => number {
  if (version === 1) return (id) => ((fnv(fnv(FNV_START, id), seed) >>> 0) % 1000) / 1000
  const seeded = fnv(FNV_START, seed)
  return (id) => ((fnvOfDigits(fnv(seeded, id) >>> 0) >>> 0) % 10_000) / 10_000
}

/** The index of the first range that holds the number, or -1. */
export function rangeOf(chance: number, ranges: Range[]): number {
  for (let i = 0; i < ranges.length; i++) if (chance >= ranges[i]![0] && chance < ranges[i]![1]) return i
  return -1
}

export function totalOf(weights: number[]): number {
  return weights.reduce((total, weight) => total + weight, 0)
}

/** Whether the SDK uses these weights. If not, it splits evenly. */
export function keepsWeights(weights: number[], arms: number): boolean {
  const total = totalOf(weights)
  return weights.length === arms && total >= 0.99 && total <= 1.01
}

export function rangesOf(weights: number[], coverage: number): Range[] {
  const width = Math.min(1, Math.max(0, coverage))
  let next = 0
  return weights.map((weight) => {
    const start = next
    next += weight
    return [start, start + width * weight]
  })
}

export function armRanges(arms: number, coverage: number, weights: number[] | undefined): Range[] {
  return rangesOf(weights && keepsWeights(weights, arms) ? weights : Array<number>(arms).fill(1 / arms), coverage)
}

/** The share of all hashes that each range wins, and last the share of none. */
export function sharesOf(ranges: Range[]): number[] {
  const edges = [0, ...ranges.flat().filter((edge) => edge > 0 && edge < 1), 1].sort((a, b) => a - b)
  const shares = Array<number>(ranges.length + 1).fill(0)
  for (let i = 1; i < edges.length; i++) {
    const index = rangeOf(edges[i - 1]!, ranges)
    shares[index < 0 ? ranges.length : index]! += edges[i]! - edges[i - 1]!
  }
  return shares
}
