import {hexDigest} from '../project/digest.js'

/** A bijection on 32 bits in which every input bit affects every output bit. */
function scramble(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x21f0aaad)
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97)
  return x ^ (x >>> 15)
}

/**
 * Random numbers that can be read in any order, so that user `n` is the same user in every thread.
 * They share nothing with any runtime's hash.
 */
export class RandomStream {
  private readonly first: number
  private readonly second: number

  constructor(seed: number, name: string) {
    const digest = Buffer.from(hexDigest('sha256', `${seed} ${name}`), 'hex')
    this.first = digest.readInt32LE(0)
    this.second = digest.readInt32LE(4)
  }

  word(n: number): number {
    return scramble((scramble(n ^ this.first) + this.second + ((n / 2 ** 32) | 0)) | 0)
  }

  /** Above 0 and below 1. */
  fraction(n: number): number {
    return ((this.word(n) >>> 0) + 0.5) / 2 ** 32
  }
}
