import type {Chance} from '../../planout/chance.js'
import type {Value} from '../../planout/values.js'
import type {Drawing} from '../runtime.js'
import type {DigestReader} from './digest-reader.js'
import {digestOne} from './sha1.js'

const NO_WORDS = new Int32Array(0)

/** Reads numbers from a digest. A subclass says where the digest comes from. */
export abstract class DigestHash implements Chance {
  /** Where `locate` leaves the digest's two words. */
  protected words: Int32Array = NO_WORDS

  constructor(protected readonly hashing: DigestReader) {}

  /** Returns the index of the first word in `words`. */
  protected abstract locate(appended: Value | undefined): number

  mod(n: number, appended?: Value): number {
    const at = this.locate(appended)
    return this.hashing.mod(this.words, at, n)
  }

  uniform(appended?: Value): number {
    const at = this.locate(appended)
    return this.hashing.uniform(this.words, at)
  }

  hash(appended?: Value): bigint {
    const at = this.locate(appended)
    return this.hashing.hash(this.words, at)
  }
}

/** Hashes one string at a time: for a unit that is computed, and for allocating segments. */
export class TextHash extends DigestHash {
  readonly #runtime: Drawing
  readonly #onHash: ((hashed: string) => void) | undefined
  #prefix = ''
  #unit = ''
  #pilesUp = false
  #empty = false

  constructor(runtime: Drawing, prefix: string, unit: Value, onHash?: (hashed: string) => void) {
    super(runtime.hashing)
    this.#runtime = runtime
    this.#onHash = onHash
    this.restart(prefix, unit)
  }

  /** For the next user, which costs less than a new one. */
  restart(prefix: string, unit: Value): this {
    const {spelling} = this.#runtime
    const isList = Array.isArray(unit)
    this.#prefix = prefix
    this.#unit = isList ? unit.map((part) => spelling.unit(part)).join('.') : spelling.unit(unit)
    this.#pilesUp = isList && spelling.pilesUp
    this.#empty = isList && unit.length === 0
    return this
  }

  protected locate(appended: Value | undefined): number {
    const runtime = this.#runtime
    const prefix = this.#prefix
    let unit = this.#unit
    if (appended !== undefined && runtime.spelling.appends(appended)) {
      unit += (this.#empty ? '' : '.') + runtime.spelling.unit(appended)
      if (this.#pilesUp) [this.#unit, this.#empty] = [unit, false]
    }
    this.#onHash?.(runtime.describeHash?.(prefix, unit) ?? prefix + unit)
    this.words = digestOne(this.hashing.digest, prefix, unit)
    return 0
  }
}
