import fs from 'node:fs'
import path from 'node:path'
import {codeOf, fileError, syntaxError, UserError} from '../../core/base/errors.js'
import {LIMITS} from '../../core/base/limits.js'
import {type SourceFile, startOf} from '../../core/base/span.js'
import {Decoder} from './encoding.js'

/** Where a project is read from: the disk, or a commit. */
export interface FileSystem {
  kind(file: string): 'file' | 'folder' | undefined
  list(folder: string): string[]
  chunks(file: string): AsyncIterable<Buffer> | Iterable<Buffer>
  /** The path to show in messages. */
  display(file: string): string
}

const STANDARD_INPUT = '-'

/** Shared, since a fresh one for each of many small files keeps the garbage collector busy. */
const scratch = Buffer.allocUnsafe(64 * 1024)

function* readChunks(file: string): Generator<Buffer> {
  const descriptor = fs.openSync(file, 'r')
  try {
    for (;;) {
      const length = fs.readSync(descriptor, scratch)
      if (length === 0) return
      yield Buffer.from(scratch.subarray(0, length))
    }
  } finally {
    fs.closeSync(descriptor)
  }
}

export const disk: FileSystem = {
  kind(file) {
    try {
      return file !== STANDARD_INPUT && fs.statSync(file).isDirectory() ? 'folder' : 'file'
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined
      throw fileError('read', file, error)
    }
  },
  list(folder) {
    try {
      return fs.readdirSync(folder).sort()
    } catch (error) {
      throw fileError('read', folder, error)
    }
  },
  chunks: (file) => (file === STANDARD_INPUT ? process.stdin : readChunks(file)),
  display: (file) => (file === STANDARD_INPUT ? 'stdin' : path.relative('.', file).replaceAll(path.sep, '/') || '.'),
}

export const CONFLICT_MARK = /^(?:<{7}|>{7})(?: |$)/m
export const CONFLICT_MESSAGE = 'This is a mark left by a merge conflict.'

/** Reads a configuration file whole. What is wrong with its content is a `syntax` problem. */
export async function readSource(file: string, from = disk, decoder = new Decoder()): Promise<SourceFile> {
  const source: SourceFile = {path: from.display(file), text: ''}
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of from.chunks(file)) {
      chunks.push(chunk)
      if ((size += chunk.length) > LIMITS.fileBytes) break
    }
  } catch (error) {
    throw fileError('read', source.path, error)
  }
  if (size > LIMITS.fileBytes) {
    throw syntaxError(startOf(source), 'The file is larger than 16 MiB, the limit for a configuration file.')
  }
  try {
    source.text = decoder.write(Buffer.concat(chunks), true)
  } catch (error) {
    throw error instanceof UserError ? syntaxError(startOf(source), error.message, error.hint) : error
  }
  const start = source.text.search(CONFLICT_MARK)
  if (start >= 0) {
    const hint = 'Keep one side of the conflict and delete the marks.'
    throw syntaxError({file: source, start, end: start + 7}, CONFLICT_MESSAGE, hint)
  }
  return source
}
