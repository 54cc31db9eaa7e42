import {once} from 'node:events'
import {fstatSync, writeFileSync} from 'node:fs'
import {codeOf, fileError} from '../core/base/errors.js'
import {writeAtomically} from '../project/disk/write.js'
import {errorStyle} from '../views/layout/style.js'
import {paragraph} from '../views/layout/text.js'
import {forStderr} from '../views/layout/width.js'

let readerLeft = false

/**
 * A reader that leaves, as `| head` does, and a broken stderr change neither what a command does nor its exit code.
 * Any other failure of stdout is one of the command.
 */
export function guardStreams(onFailure: (error: unknown) => void): void {
  process.stderr.on('error', () => {})
  // oclif has a listener too, which throws.
  process.stdout.prependListener('error', (error: Error) => {
    if (codeOf(error) === 'EPIPE') return void (readerLeft = true)
    onFailure(fileError('write', 'to stdout', error))
    process.exit()
  })
}

export function print(text: string): void {
  if (readerLeft) return
  if (!fstatSync(1).isFile()) return void process.stdout.write(text)
  // Node's stream takes a short write to a file, as on a full disk, for a whole one.
  try {
    writeFileSync(1, text)
  } catch (error) {
    throw fileError('write', 'to stdout', error)
  }
}

/** For long streams: waits while the reader is behind, so that memory stays flat. False once nothing more gets through. */
export async function printPaced(text: string): Promise<boolean> {
  print(text)
  if (!process.stdout.writableNeedDrain && !process.stdout.errored) return !readerLeft
  return once(process.stdout, 'drain').then(
    () => true,
    () => false,
  )
}

/** JSON leaves these characters raw, and a terminal would obey them. */
export function jsonText(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\u007f-\u009f\u202a-\u202e]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

export function printJson(value: unknown): void {
  print(`${jsonText(value, 2)}\n`)
}

export function printResult<T>(result: T, asJson: boolean, view: (result: T) => string): void {
  if (asJson) printJson(result)
  else print(view(result))
}

/** Text that wraps is given as a function, so that it is laid out for stderr's width. */
export function printAside(text: string | (() => string)): void {
  process.stderr.write(typeof text === 'string' ? text : forStderr(text))
}

export function note(message: string): void {
  printAside(() => paragraph(message))
}

export function warn(message: string): void {
  printAside(() =>
    message
      .split('\n')
      .map((line, i) => paragraph(line, i === 0 ? 'warning: ' : '  ', errorStyle.yellow))
      .join(''),
  )
}

/** Writes to the file that `-o` names, or else to stdout. */
export function deliver(text: string, file: string | undefined): void {
  if (file === undefined || file === '-') return print(text)
  writeAtomically(file, text)
  note(`Wrote ${file}.`)
}
