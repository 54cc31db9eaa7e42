export type Point = number | string

/**
 * A set of numbers or of strings, as its ascending boundaries: `[a, b, c]` is everything from `a` up to
 * but not including `b`, and everything from `c` on.
 */
export type PointSet = readonly Point[]

/** How many boundaries are at or below the point. It is in the set if that is odd. */
function rank(set: PointSet, point: Point): number {
  let low = 0
  for (let high = set.length; low < high;) {
    const middle = (low + high) >> 1
    if (set[middle]! <= point) low = middle + 1
    else high = middle
  }
  return low
}

export function contains(set: PointSet, point: Point): boolean {
  return rank(set, point) % 2 === 1
}

/** True if all of `domain` is in `set`, false if none of it is, else undefined. */
export function within(domain: PointSet, set: PointSet): boolean | undefined {
  let answer: boolean | undefined
  for (let i = 0; i < domain.length; i += 2) {
    const at = rank(set, domain[i]!)
    const [inside, next, end] = [at % 2 === 1, set[at], domain[i + 1]]
    if ((next !== undefined && (end === undefined || next < end)) || answer === !inside) return undefined
    answer = inside
  }
  return answer
}

/** The part of `domain` that is in `set`, or the part that is not. */
export function restrict(domain: PointSet, set: PointSet, inside: boolean): PointSet {
  const result: Point[] = []
  for (let i = 0, j = 0; i < domain.length || j < set.length;) {
    const point = j === set.length || (i < domain.length && domain[i]! < set[j]!) ? domain[i]! : set[j]!
    if (domain[i] === point) i++
    if (set[j] === point) j++
    const member = i % 2 === 1 && (j % 2 === 1) === inside
    if (member !== (result.length % 2 === 1)) result.push(point)
  }
  return result
}

export function unionOf(ranges: [from: Point, before: Point][]): PointSet {
  const result: Point[] = []
  for (const [from, before] of ranges.filter(([a, b]) => a < b).sort(([a], [b]) => (a < b ? -1 : 1))) {
    const end = result.at(-1)
    if (end === undefined || end < from) result.push(from, before)
    else if (end < before) result[result.length - 1] = before
  }
  return result
}

const bits = new BigInt64Array(1)
const double = new Float64Array(bits.buffer)

/** The least value above this one. */
export function successor(point: Point): Point {
  if (typeof point === 'string') return `${point}\0`
  double[0] = point + 0
  bits[0]! += point < 0 ? -1n : 1n
  return double[0] + 0
}
