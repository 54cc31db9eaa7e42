export type Report = (error: unknown) => void

/** Calls the app's own function, whose failure, now or in a promise, must not reach the caller. */
export function callSafely<T>(listener: ((value: T) => unknown) | undefined, value: T, report: Report): void {
  try {
    ;(listener?.(value) as Promise<unknown> | undefined)?.catch?.(report)
  } catch (error) {
    report(error)
  }
}

/** If `onError` itself fails, there is nobody left to tell. */
export function reporter(onError: Report | undefined): Report {
  return (error) => callSafely(onError, error, () => {})
}
