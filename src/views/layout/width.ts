/** Longer lines of prose are hard to read. */
const WIDEST = 100
const NARROWEST = 20

let stream: 'stdout' | 'stderr' = 'stdout'

/** The columns that text may fill. A pipe or a file has no limit, so that `grep` finds a whole sentence. */
export function lineWidth(): number {
  const {isTTY, columns} = process[stream]
  return isTTY ? Math.max(NARROWEST, Math.min(columns || 80, WIDEST)) : Infinity
}

/** Lays text out for stderr, which may be a terminal while stdout is a pipe, or the reverse. */
export function forStderr(view: () => string): string {
  const before = stream
  stream = 'stderr'
  try {
    return view()
  } finally {
    stream = before
  }
}
