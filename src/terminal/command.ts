import {Command} from '@oclif/core'
import {EXIT, reportFailure} from './failure.js'

export abstract class BaseCommand extends Command {
  protected override catch(error: unknown): Promise<void> {
    return Promise.resolve(reportFailure(error))
  }

  /** Exit 1, once the output is written. */
  protected failIf(failed: boolean): void {
    if (failed) process.exitCode = EXIT.findings
  }
}
