// Python 3's arithmetic: integers stay exact, and what has no answer is an error.
import {asNumeric, asText, describeValue, narrow, ScriptFault, type Value} from './values.js'

type Numeric = number | bigint

const LONGEST_REPEAT = 100_000
const LARGEST_INTEGER = 10n ** 308n

export function numeric(value: Value): Numeric {
  const number = asNumeric(value)
  if (number === undefined) throw new ScriptFault('type-mismatch', `Cannot do arithmetic on ${describeValue(value)}.`)
  return number
}

export function finite(result: number): number {
  if (!Number.isFinite(result)) throw new ScriptFault('out-of-range', 'The result is not a finite number.')
  return result + 0
}

const isExact = (number: Numeric): boolean => typeof number === 'bigint' || Number.isSafeInteger(number)

function exactly(small: (a: number, b: number) => number, large: (a: bigint, b: bigint) => bigint) {
  return (left: Value, right: Value): Numeric => {
    const a = numeric(left)
    const b = numeric(right)
    const result = small(Number(a), Number(b))
    const fits = typeof a === 'number' && typeof b === 'number' && Math.abs(result) <= Number.MAX_SAFE_INTEGER
    if (fits || !isExact(a) || !isExact(b)) return finite(result)
    const exact = large(BigInt(a), BigInt(b))
    return exact > LARGEST_INTEGER || exact < -LARGEST_INTEGER ? finite(Infinity) : narrow(exact)
  }
}

function divisor(value: Value): Value {
  if (numeric(value) === 0) throw new ScriptFault('out-of-range', 'Cannot divide by zero.')
  return value
}

/** The remainder takes the divisor's sign. */
export function flooredRemainder(a: number, b: number): number {
  const remainder = a % b
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder + 0
}

export const add = exactly(
  (a, b) => a + b,
  (a, b) => a + b,
)
const times = exactly(
  (a, b) => a * b,
  (a, b) => a * b,
)
const remainder = exactly(flooredRemainder, (a, b) => ((a % b) + b) % b)

function repeat(sequence: Value, count: Value): Value | undefined {
  const items = Array.isArray(sequence) ? sequence : asNumeric(sequence) === undefined ? asText(sequence) : undefined
  const copies = asNumeric(count)
  if (items === undefined || typeof copies !== 'number' || !Number.isInteger(copies)) return undefined
  if (Math.max(items.length, 1) * copies > LONGEST_REPEAT)
    throw new ScriptFault('out-of-range', 'The result is too long.')
  const length = Math.max(0, copies)
  return typeof items === 'string' ? items.repeat(length) : Array.from({length}, () => items).flat(1)
}

export function multiply(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return times(a, b)
  return repeat(a, b) ?? repeat(b, a) ?? times(a, b)
}

export function modulo(a: Value, b: Value): Value {
  return remainder(a, divisor(b))
}

export function divide(a: Value, b: Value): Value {
  return finite(Number(numeric(a)) / Number(numeric(divisor(b))))
}

export function negate(value: Value): Value {
  return times(value, -1)
}

/** Halves go to the even neighbour. */
export function round(value: Value): Value {
  const number = numeric(value)
  if (typeof number === 'bigint') return number
  const up = Math.round(number)
  return (up - number === 0.5 && up % 2 !== 0 ? up - 1 : up) + 0
}
