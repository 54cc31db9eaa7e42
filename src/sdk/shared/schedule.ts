/** A timer set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** One timer for a task that repeats, waiting twice as long after each failure. It never keeps Node running. */
export class Schedule {
  #timer: ReturnType<typeof setTimeout> | undefined
  #failures = 0
  #stopped = false
  readonly #task: () => unknown
  readonly #firstRetryMs: number
  readonly #longestRetryMs: number

  constructor(task: () => unknown, firstRetryMs: number, longestRetryMs: number) {
    this.#task = task
    this.#firstRetryMs = firstRetryMs
    this.#longestRetryMs = longestRetryMs
  }

  get pending(): boolean {
    return this.#timer !== undefined
  }

  get failing(): boolean {
    return this.#failures > 0
  }

  after(milliseconds: number): void {
    clearTimeout(this.#timer)
    if (this.#stopped) return
    this.#timer = setTimeout(
      () => {
        this.#timer = undefined
        this.#task()
      },
      Math.min(milliseconds, LONGEST_TIMER_MS),
    )
    // In a browser the timer is a number.
    ;(this.#timer as {unref?(): void}).unref?.()
  }

  succeeded(): void {
    this.#failures = 0
  }

  /** The random part keeps clients from all coming back at once. */
  failed(atLeastMs = 0): void {
    const wait = Math.min(this.#longestRetryMs, this.#firstRetryMs * 2 ** this.#failures++)
    this.after(Math.max(Math.min(atLeastMs, this.#longestRetryMs), wait * (0.75 + Math.random() / 4)))
  }

  stop(): void {
    this.#stopped = true
    clearTimeout(this.#timer)
  }
}
