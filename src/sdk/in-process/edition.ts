import {messageOf, UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import {type Binding, bindNames, type Context, declaredValue, suppliedNames} from '../../core/engine/context.js'
import {fallbackPayload} from '../../core/engine/answers/fallback.js'
import {OnDemand} from '../../core/engine/answers/on-demand.js'
import {narrow, type Value} from '../../core/planout/values.js'
import {isRecord} from '../shared/payload.js'
import type {Report} from '../shared/report.js'

export const NO_CONTEXT: Context = new Map()

/** Apps pass few sets of keys. One that makes up keys must not fill the memory. */
const MOST_KEY_SETS = 100

/** A value as `assign` would get it in JSON, so a `Date` becomes its text. */
function asSupplied(name: string, value: unknown): Value | undefined {
  if (typeof value === 'bigint') return narrow(value)
  if (value === undefined || value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (Number.isFinite(value)) return value as number
  try {
    const copy = JSON.parse(JSON.stringify(value) ?? 'null') as Value
    if (copy === null) throw new Error('it has no value in JSON.')
    return copy
  } catch (error) {
    throw new UserError(`The attribute ${quote(name)}: ${messageOf(error)}`)
  }
}

/** One bundle, ready to be read. Nothing in it grows with the number of users. */
export class Edition extends OnDemand {
  #names: string[] | undefined
  readonly #bindings = new Map<string, Binding[]>()

  /** A new copy each time, since the app may change what it is given. */
  fallback(): ReturnType<typeof fallbackPayload> {
    return JSON.parse(JSON.stringify(fallbackPayload(this.project, this.labels))) as never
  }

  /** A value that does not fit is reported, and counts as absent. */
  context(supplied: unknown, report: Report): Context {
    if (supplied === undefined || supplied === null) return NO_CONTEXT
    if (!isRecord(supplied) || supplied instanceof Map) throw new UserError('The context must be a plain object.')
    const keys = Object.keys(supplied)
    if (keys.length === 0) return NO_CONTEXT
    const keySet = keys.join('\0')
    if (this.#bindings.size > MOST_KEY_SETS) this.#bindings.clear()
    let bindings = this.#bindings.get(keySet)
    if (!bindings)
      this.#bindings.set(keySet, (bindings = bindNames((this.#names ??= suppliedNames([this.project])), keys)))
    const context = new Map<string, Value>()
    for (const [name, key] of bindings) {
      try {
        const value = asSupplied(name, supplied[keys[key]!])
        const type = this.project.settings.attributes.get(name)?.type
        if (value !== undefined && value !== null)
          context.set(name, type ? declaredValue(name, type, typeof value === 'bigint' ? String(value) : value) : value)
      } catch (error) {
        report(error)
      }
    }
    return context
  }
}
