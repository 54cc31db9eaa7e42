export interface DiffLine {
  mark: ' ' | '-' | '+'
  text: string
}

export interface Hunk {
  /** Where it starts in the new text, from 1. */
  line: number
  lines: DiffLine[]
}

const CONTEXT = 3
/** Past this many pairs of lines, the part that differs is shown as replaced: longer, and still true. */
const MOST_PAIRS = 25_000_000

const marked = (mark: DiffLine['mark'], lines: string[]): DiffLine[] => lines.map((text) => ({mark, text}))

/** Keeps a longest common subsequence. */
function align(old: string[], now: string[]): DiffLine[] {
  if (old.length * now.length > MOST_PAIRS) return [...marked('-', old), ...marked('+', now)]
  const common = Array.from({length: old.length + 1}, () => new Uint16Array(now.length + 1))
  for (let i = old.length - 1; i >= 0; i--)
    for (let j = now.length - 1; j >= 0; j--)
      common[i]![j] = old[i] === now[j] ? common[i + 1]![j + 1]! + 1 : Math.max(common[i + 1]![j]!, common[i]![j + 1]!)
  const lines: DiffLine[] = []
  let [i, j] = [0, 0]
  while (i < old.length && j < now.length) {
    const mark = old[i] === now[j] ? ' ' : common[i + 1]![j]! >= common[i]![j + 1]! ? '-' : '+'
    lines.push({mark, text: mark === '+' ? now[j]! : old[i]!})
    if (mark !== '+') i++
    if (mark !== '-') j++
  }
  return [...lines, ...marked('-', old.slice(i)), ...marked('+', now.slice(j))]
}

/** The lines that differ, with a few around them. */
export function lineDiff(before: string, after: string): Hunk[] {
  const [old = [], now = []] = [before, after].map((text) => text.replace(/\n$/, '').split('\n'))
  const shorter = Math.min(old.length, now.length)
  let [head, tail] = [0, 0]
  while (head < shorter && old[head] === now[head]) head++
  while (head + tail < shorter && old.at(-1 - tail) === now.at(-1 - tail)) tail++
  const all = [
    ...marked(' ', now.slice(0, head)),
    ...align(old.slice(head, old.length - tail), now.slice(head, now.length - tail)),
    ...marked(' ', now.slice(now.length - tail)),
  ]
  const hunks: Hunk[] = []
  let [line, open] = [1, false]
  for (const [i, each] of all.entries()) {
    const shown = all.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1).some(({mark}) => mark !== ' ')
    if (shown && !open) hunks.push({line, lines: []})
    if (shown) hunks.at(-1)!.lines.push(each)
    if (each.mark !== '-') line++
    open = shown
  }
  return hunks
}
