import {messageOf, SourceError, UserError} from '../core/base/errors.js'
import {formatCount} from '../core/base/words.js'
import {codeFrame} from '../views/layout/code-frame.js'
import {errorStyle} from '../views/layout/style.js'
import {paragraph} from '../views/layout/text.js'
import {printAside} from './output.js'

export const EXIT = {findings: 1, couldNotRun: 2, interrupted: 130} as const

const MOST_SHOWN = 20

function describe(message: string, hint?: string): string {
  const lines = message
    .split('\n')
    .map((line, i) => paragraph(line, i === 0 ? 'error: ' : '       ', errorStyle.red.bold))
  return lines.join('') + (hint ? paragraph(hint, ' hint: ', errorStyle.cyan) : '')
}

/** The one place where errors become output and an exit code. */
export function reportFailure(error: unknown): void {
  process.exitCode = EXIT.couldNotRun
  if (error instanceof SourceError) {
    const more = error.problems.length - MOST_SHOWN
    const frames = (): string[] =>
      error.problems.slice(0, MOST_SHOWN).map((problem) => codeFrame(problem, errorStyle, 'error'))
    printAside(() =>
      [...frames(), ...(more > 0 ? [`"experiment lint" shows ${formatCount(more)} more.\n`] : [])].join('\n'),
    )
  } else if (error instanceof UserError) {
    printAside(() => describe(error.message, error.hint))
  } else if (error instanceof Error && /^(?:Exit|Abort)PromptError$/.test(error.name)) {
    process.exitCode = EXIT.interrupted
  } else if (error instanceof Error && 'oclif' in error) {
    printAside(() => describe(error.message, 'Run "experiment --help" to see the commands.'))
  } else {
    printAside(() => describe(`This is a bug in the tool, not a mistake of yours: ${messageOf(error)}`))
    if (error instanceof Error) printAside(`${error.stack}\n`)
  }
}
