import {UserError} from '../base/errors.js'
import {isMap, type Json, type JsonMap, own} from '../base/json-value.js'
import {type Span, startOf} from '../base/span.js'
import {quote} from '../base/words.js'

/** The place of everything in a bundle, which keeps no positions. */
export const IN_BUNDLE: Span = startOf({path: 'bundle', text: ''})

/** A value in a bundle that nothing vouches for yet. Each way to read it throws, with its path, unless it fits. */
export class Field {
  readonly #path: string

  constructor(
    readonly value: unknown,
    path = '',
  ) {
    this.#path = path
  }

  fail(fault: string): never {
    throw new UserError(`The bundle is damaged: ${this.#path.slice(1) || 'it'} ${fault}.`)
  }

  must(holds: unknown, wanted: string): void {
    if (!holds) this.fail(this.value === undefined ? 'is missing' : `must be ${wanted}`)
  }

  get(key: string): Field {
    this.must(isMap(this.value), 'an object')
    return new Field(own(this.value as JsonMap, key), `${this.#path}.${key}`)
  }

  text(): string {
    this.must(typeof this.value === 'string', 'text')
    return this.value as string
  }

  number(least: number, most: number, whole = false): number {
    const value = this.value as number
    const fits = (whole ? Number.isInteger : Number.isFinite)(value) && value >= least && value <= most
    this.must(fits, `a ${whole ? 'whole ' : ''}number from ${least} to ${most}`)
    return value
  }

  oneOf<T extends string>(known: {has(name: T): boolean} | readonly T[]): T {
    const name = this.text() as T
    return ('has' in known ? known.has(name) : known.includes(name))
      ? name
      : this.fail(`is ${quote(name)}, which is unknown`)
  }

  orNull<T>(read: (field: Field) => T): T | undefined {
    return this.value === null ? undefined : read(this)
  }

  list<T>(read: (item: Field) => T): T[] {
    this.must(Array.isArray(this.value), 'a list')
    return Array.from(this.value as unknown[], (item, i) => read(new Field(item, `${this.#path}[${i}]`)))
  }

  /** A list of objects, each with a name of its own. */
  named<T>(read: (item: Field, name: string) => T): (T & {name: string; at: Span})[] {
    const names = new Set<string>()
    return this.list((item) => {
      const name = item.get('name').text()
      if (names.has(name)) item.fail(`repeats the name ${quote(name)}`)
      names.add(name)
      return {name, at: IN_BUNDLE, ...read(item, name)}
    })
  }

  entries<T>(read: (item: Field, key: string) => T): [string, T][] {
    this.must(isMap(this.value), 'an object')
    return Object.keys(this.value as JsonMap).map((key) => [key, read(this.get(key), key)])
  }

  /** A copy, so that what the caller does to the bundle later changes nothing. */
  json(): Json {
    const {value} = this
    if (Array.isArray(value)) return this.list((item) => item.json())
    if (isMap(value)) return this.map()
    this.must(value === null || Number.isFinite(value) || ['string', 'boolean'].includes(typeof value), 'JSON')
    return value as Json
  }

  map(): JsonMap {
    return Object.fromEntries(this.entries((item) => item.json()))
  }
}
