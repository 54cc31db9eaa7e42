import {messageOf, UserError} from '../../core/base/errors.js'
import type {Arriving} from '../../views/admin/parts.js'
import {reasonOf} from '../http.js'

/** A value that is worked out in the background, and kept with its age. */
export class Background<T> {
  private latest: {value?: T; failure?: string; at: number} | undefined
  private running: Promise<void> | undefined

  get state(): Arriving<T> {
    const {value, failure, at} = this.latest ?? {}
    return {value, failure, ageMs: at === undefined ? undefined : Date.now() - at}
  }

  /** Starts the work, unless it is under way or the value is younger than `keepMs`. A failure is not kept for that long. */
  refresh(keepMs: number, work: () => Promise<T>): Promise<void> {
    const {ageMs = Infinity, failure} = this.state
    if (ageMs < keepMs && failure === undefined) return Promise.resolve()
    return (this.running ??= work()
      .then(
        (value) => ({value}),
        (error: unknown) => ({failure: error instanceof UserError ? reasonOf(error) : messageOf(error)}),
      )
      .then((result) => {
        this.latest = {...result, at: Date.now()}
        this.running = undefined
      }))
  }
}

/** Waits for the work, but for no longer than this. The work goes on either way. */
export function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds)
    void Promise.allSettled([work]).then(() => resolve(clearTimeout(timer)))
  })
}
