type Target = Partial<Pick<EventTarget, 'addEventListener' | 'removeEventListener'>>

export interface Page {
  /** Hidden or left: it may be ended at any moment, and its timers with it. */
  away(): boolean
  stop(): void
}

/** Calls `onAway` when the page is hidden or left. Outside a browser that never happens. */
export function watchPage(onAway: () => void): Page {
  const scope = globalThis as Target & {window?: Target; document?: Target & {visibilityState?: string}}
  const {document, window = document && scope} = scope
  let left = false
  const away = (): boolean => left || document?.visibilityState === 'hidden'
  const listeners: [Target | undefined, string, () => unknown][] = [
    [document, 'visibilitychange', () => away() && onAway()],
    [window, 'pagehide', () => ((left = true), onAway())],
    [window, 'pageshow', () => (left = false)],
  ]
  for (const [target, type, listener] of listeners) target?.addEventListener?.(type, listener)
  return {
    away,
    stop: () => listeners.forEach(([target, type, listener]) => target?.removeEventListener?.(type, listener)),
  }
}
