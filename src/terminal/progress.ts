import {formatCount} from '../core/base/words.js'

const QUIET_MS = 1000
const EVERY_MS = {terminal: 100, log: 5000}

type OnProgress = (done: number, total: number | undefined) => void

const usersDone = (done: number, total: number | undefined): string =>
  total === undefined
    ? `${formatCount(done)} users`
    : `${formatCount(done)} of ${formatCount(total)} users (${Math.floor((100 * done) / total)}%)`

/** Shows progress on stderr once the work has taken a second: in place on a terminal, and as lines in a log. */
export async function withProgress<T>(work: (onProgress: OnProgress) => Promise<T>, describe = usersDone): Promise<T> {
  const {stderr} = process
  let next = performance.now() + QUIET_MS
  let shown = false
  try {
    return await work((done, total) => {
      if (performance.now() < next) return
      next = performance.now() + (stderr.isTTY ? EVERY_MS.terminal : EVERY_MS.log)
      const line = describe(done, total)
      stderr.write(stderr.isTTY ? `\r${line}\x1b[K` : `${line}\n`)
      shown = true
    })
  } finally {
    if (shown && stderr.isTTY) stderr.write('\r\x1b[K')
  }
}
