/** A decoded file. Lines end in `\n`, whatever was saved. */
export interface SourceFile {
  /** Relative to the working directory, with forward slashes. */
  path: string
  text: string
}

export interface Span {
  file: SourceFile
  start: number
  end: number
}

/** Both start at 1; a column counts Unicode characters. */
export interface Position {
  line: number
  column: number
}

const lineStartsByFile = new WeakMap<SourceFile, number[]>()

function lineStarts(file: SourceFile): number[] {
  let starts = lineStartsByFile.get(file)
  if (!starts) {
    starts = [0]
    for (let at = file.text.indexOf('\n'); at >= 0; at = file.text.indexOf('\n', at + 1)) starts.push(at + 1)
    lineStartsByFile.set(file, starts)
  }
  return starts
}

export function positionOf(file: SourceFile, offset: number): Position {
  const starts = lineStarts(file)
  let low = 0
  for (let high = starts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1
    if (starts[middle]! <= offset) low = middle
    else high = middle - 1
  }
  const before = file.text.slice(starts[low], offset)
  return {line: low + 1, column: before.length - (before.match(/[\uDC00-\uDFFF]/g)?.length ?? 0) + 1}
}

export function lineText(file: SourceFile, line: number): string {
  const starts = lineStarts(file)
  return file.text.slice(starts[line - 1] ?? file.text.length, (starts[line] ?? file.text.length + 1) - 1)
}

export function startOf(file: SourceFile): Span {
  return {file, start: 0, end: 0}
}

export function through(first: Span, last: Span): Span {
  return {file: first.file, start: first.start, end: last.end}
}

/** `path:line`, to mention one place in a message about another. */
export function placeOf(span: Span): string {
  return `${span.file.path}:${positionOf(span.file, span.start).line}`
}
