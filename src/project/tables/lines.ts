import {fileError, inPlace, UserError} from '../../core/base/errors.js'
import {LIMITS} from '../../core/base/limits.js'
import {Decoder} from '../disk/encoding.js'
import {CONFLICT_MARK, CONFLICT_MESSAGE, type FileSystem} from '../disk/files.js'

/** What is wrong with one line of a file that streams. */
export class LineError extends UserError {
  constructor(
    readonly file: string,
    readonly line: number,
    readonly reason: string,
    hint?: string,
  ) {
    super(`${file}:${line}: ${reason}`, hint)
  }
}

/** Gives an error that arose from a line its place. */
export function atLine(file: string, line: number, error: unknown): unknown {
  const unplaced = error instanceof UserError && !(error instanceof LineError)
  return unplaced ? new LineError(file, line, error.message, error.hint) : error
}

export interface Lines {
  /** The number of the first one, from 1. */
  first: number
  lines: string[]
}

async function* decoded(file: string, from: FileSystem): AsyncGenerator<string> {
  const decoder = new Decoder()
  const name = from.display(file)
  try {
    for await (const chunk of from.chunks(file)) yield inPlace(name, () => decoder.write(chunk))
    yield inPlace(name, () => decoder.write(Buffer.alloc(0), true)) + '\n'
  } catch (error) {
    throw fileError('read', name, error)
  }
}

/** Streams a file of any size as batches of decoded lines. */
export async function* readLines(file: string, from: FileSystem): AsyncGenerator<Lines> {
  let first = 1
  let unfinished = ''
  for await (const chunk of decoded(file, from)) {
    unfinished += chunk
    if (unfinished.length > LIMITS.fileBytes) {
      throw new LineError(from.display(file), first, 'This line is longer than 16 MiB, which is the limit.')
    }
    if (!chunk.includes('\n')) continue
    const conflicted = CONFLICT_MARK.test(unfinished)
    const lines = unfinished.split('\n')
    unfinished = lines.pop()!
    const conflict = conflicted ? lines.findIndex((line) => CONFLICT_MARK.test(line)) : -1
    if (conflict >= 0) throw new LineError(from.display(file), first + conflict, CONFLICT_MESSAGE)
    yield {first, lines}
    first += lines.length
  }
}
