import {messageOf, UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import {Written} from '../../core/base/written.js'
import {type Context, ContextReader} from '../../core/engine/context.js'
import {fallbackPayload} from '../../core/engine/fallback.js'
import {OnDemand} from '../../core/engine/on-demand.js'
import type {Value} from '../../core/planout/values.js'
import {isRecord} from '../shared/payload.js'
import type {Report} from '../shared/report.js'

export const NO_CONTEXT: Context = new Map()

/** Apps pass few sets of keys. One that makes up keys must not fill the memory. */
const MOST_KEY_SETS = 100

/** A value as `assign` would get it in JSON, so a `Date` becomes its text. */
function asSupplied(name: string, value: unknown): unknown {
  if (typeof value === 'bigint') return new Written(String(value))
  if (value === undefined || value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (Number.isFinite(value)) return value
  try {
    const copy: unknown = JSON.parse(JSON.stringify(value) ?? 'null')
    if (copy === null) throw new Error('it has no value in JSON.')
    return copy
  } catch (error) {
    throw new UserError(`The attribute ${quote(name)}: ${messageOf(error)}`)
  }
}

/** One bundle, ready to be read. Nothing in it grows with the number of users. */
export class Edition extends OnDemand {
  private contexts: ContextReader | undefined
  private readonly bindings = new Map<string, [name: string, key: number][]>()
  private resting: ReturnType<typeof fallbackPayload> | undefined

  /** A new copy each time, since the app may change what it is given. */
  fallback(): ReturnType<typeof fallbackPayload> {
    return JSON.parse(JSON.stringify((this.resting ??= fallbackPayload(this.project, this.labels)))) as never
  }

  /** A value that does not fit is reported, and counts as absent. */
  context(supplied: unknown, report: Report): Context {
    if (supplied === undefined || supplied === null) return NO_CONTEXT
    if (!isRecord(supplied) || supplied instanceof Map) throw new UserError('The context must be a plain object.')
    const keys = Object.keys(supplied)
    if (keys.length === 0) return NO_CONTEXT
    const contexts = (this.contexts ??= new ContextReader(this.project))
    const keySet = keys.join('\0')
    if (this.bindings.size > MOST_KEY_SETS) this.bindings.clear()
    let bindings = this.bindings.get(keySet)
    if (!bindings) this.bindings.set(keySet, (bindings = contexts.bind(keys, 'map')))
    const context = new Map<string, Value>()
    for (const [name, key] of bindings) {
      try {
        const value = contexts.value(name, asSupplied(name, supplied[keys[key]!]))
        if (value !== undefined) context.set(name, value)
      } catch (error) {
        report(error)
      }
    }
    return context
  }
}
