import {Command} from '@oclif/core/command'
import {UserError} from '../core/base/errors.js'
import {closest} from '../core/base/suggest.js'
import {EXIT, reportFailure} from './failure.js'
import type {Group} from './groups.js'
import {guardStreams} from './output.js'

const HELP_HINT = 'Add --help to see how the command is used.'

/** oclif's complaint about the command line, in the form of every other error. */
function asUsageError(error: unknown, flags: string[]): unknown {
  if (!(error instanceof Error) || !('oclif' in error || error.message.startsWith('Parsing --'))) return error
  const message = error.message
    .replace(/\s*(?:See more help with --help|Note: --\S+ allows multiple[^]*)/g, '')
    .replace(/^The following errors? occurred:\s*|=(?:true|false)(?= )/g, '')
    .replace(/^Parsing (--\S+)/, '$1:')
    .replace(/\s*\n\s*/g, ' ')
  const [, unknown] = /^Nonexistent flags?: --([\w-]+)/.exec(message) ?? []
  const meant = unknown && closest(unknown, flags)
  return new UserError(message, meant ? `Did you mean --${meant}?` : HELP_HINT)
}

export abstract class BaseCommand extends Command {
  /** Where `--help` and the command reference list the command. */
  static group: Group = 'write'

  protected override init(): Promise<unknown> {
    // A command's bundle has its own copy of output.ts, which must learn that the reader has left.
    guardStreams(reportFailure)
    return super.init()
  }

  protected override catch(error: unknown): Promise<void> {
    // Under NODE_ENV=test, oclif would warn of a command line that failed to parse.
    this.parsed = true
    return Promise.resolve(reportFailure(asUsageError(error, Object.keys(this.ctor.flags))))
  }

  /** Exit 1, once the output is written. */
  protected failIf(failed: boolean): void {
    if (failed) process.exitCode ??= EXIT.findings
  }
}
