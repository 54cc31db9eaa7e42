import {createHash} from 'node:crypto'
import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {exactMod} from '../../src/core/runtimes/hashing/digest-reader.js'
import {plainSha1} from '../../src/core/runtimes/hashing/sha1.js'
import {simdSha1} from '../../src/project/sha1/simd.js'
import {Selection, TextColumn} from '../../src/core/runtimes/hashing/text-column.js'
import {numbered} from '../../src/preflight/population/synthetic-ids.js'
import {seeded} from '../support/generators.js'

function columnOf(texts) {
  const column = new TextColumn(texts.length)
  column.fill(texts)
  return column
}

describe.each([
  ['WebAssembly SIMD', simdSha1()],
  ['plain', plainSha1],
])('the %s SHA-1', (_, digest) => {
  /** Each piece is a constant, or one text for each row. */
  function expectSameAsCrypto(pieces, rows) {
    const selection = Object.assign(new Selection(rows.length), {count: rows.length})
    selection.rows.set(rows)
    const words = digest(
      pieces.map((piece) => (Array.isArray(piece) ? columnOf(piece) : TextColumn.constant(piece))),
      selection,
    )
    const expected = rows.flatMap((row) => {
      const bytes = createHash('sha1')
        .update(pieces.map((piece) => (Array.isArray(piece) ? piece[row] : piece)).join(''))
        .digest()
      return [bytes.readInt32BE(0), bytes.readInt32BE(4)]
    })
    expect([...words.subarray(0, 2 * rows.length)]).toEqual(expected)
  }

  const upTo = (count) => Array.from({length: count}, (_, i) => i)
  const textOf = (length, row) =>
    createHash('shake128', {outputLength: 100}).update(`${row}`).digest('hex').slice(0, length)

  it('equals node:crypto for lengths 0 to 200, mixed in one block', () => {
    expectSameAsCrypto([upTo(201).map(textOf)], upTo(201))
  })

  it('equals it for each length from 0 to 200 when all rows have that length', () => {
    for (const length of upTo(201))
      expectSameAsCrypto(['salt.'.repeat(length % 5), upTo(41).map((row) => textOf(length, row)), '.3'], upTo(41))
  })

  it('equals it for any text, parts and choice of rows', () => {
    const text = fc.string({unit: 'binary', maxLength: 50, size: 'max'})
    const even = fc.nat(40).map((length) => upTo(50).map((row) => textOf(length, row)))
    const piece = fc.oneof(text, even, fc.array(text, {minLength: 50, maxLength: 50}))
    const property = fc.property(
      fc.array(piece, {minLength: 1, maxLength: 4}),
      fc.subarray(upTo(50)),
      expectSameAsCrypto,
    )
    fc.assert(property, seeded(400))
  })

  it('takes an ID of a megabyte', () => {
    expectSameAsCrypto(['a.', ['short', 'é'.repeat(500_000)]], [0, 1])
  })
})

it('takes the remainder of a 64-bit number exactly', () => {
  const word = fc.oneof(fc.nat(2 ** 32 - 1), fc.constant(2 ** 32 - 1))
  const divisor = fc.oneof(
    fc.integer({min: 1, max: 2 ** 20}),
    fc.maxSafeNat().map((n) => n || 1),
  )
  const property = fc.property(
    word,
    fc.constantFrom(1, 2 ** 20, 2 ** 28, 2 ** 32),
    word,
    divisor,
    (high, base, low, n) => {
      expect(BigInt(exactMod(high, base, low, n))).toBe((BigInt(high) * BigInt(base) + BigInt(low)) % BigInt(n))
    },
  )
  fc.assert(property, seeded(5000))
})

it.each([0, 7, 95, 99_950, 2 ** 32 - 100, 10 ** 15 - 3])('writes numbered IDs from %i', (first) => {
  const column = new TextColumn(250)
  numbered('é-', '!')(column, first, 250)
  for (let row = 0; row < 250; row++) expect(column.text(row)).toBe(`é-${first + row}!`)
})
