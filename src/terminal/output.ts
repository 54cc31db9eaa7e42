import {once} from 'node:events'
import {writeAtomically} from '../source/write.js'
import {errorStyle} from './style.js'
import {paragraph} from './text.js'

export function print(text: string): void {
  process.stdout.write(text)
}

/** For long streams: waits while the reader is behind, so that memory stays flat. */
export async function printPaced(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain')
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

export function printAside(text: string): void {
  process.stderr.write(text)
}

export function note(message: string): void {
  printAside(paragraph(message))
}

export function warn(message: string): void {
  printAside(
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
