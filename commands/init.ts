import * as Flags from '@oclif/core/flags'
import {checkVacant, createProject} from '../src/authoring/scaffold.js'
import {runtimeNames} from '../src/core/runtimes/index.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, optionalArgument} from '../src/terminal/flags.js'
import {askRuntime, askUnit} from '../src/terminal/interviews.js'
import {printResult} from '../src/terminal/output.js'
import {isInteractive} from '../src/terminal/prompts.js'
import {initView} from '../src/views/lifecycle.js'

const USUAL_UNIT = 'userid'

export default class Init extends BaseCommand {
  static override summary = 'Write a small working project.'
  static override description =
    'Asks on a terminal for what the flags leave out. It never overwrites a file. You need no production system: "experiment gen-sdk" writes a module that assigns users in your app.'
  static override examples = ['experiment init', 'experiment init ab-tests --runtime planout-js --unit userid']
  static override args = {dir: optionalArgument('Where to write it (default: .).')}
  static override flags = {
    runtime: Flags.option({options: runtimeNames(({accepts}) => accepts.variants), helpValue: 'NAME'})({
      description:
        'The system that assigns your users in production (default: planout). If you have none yet, keep the default.',
    }),
    unit: Flags.string({
      description: `The input that a user's ID binds to (default: ${USUAL_UNIT}).`,
      helpValue: 'NAME',
    }),
    yes: Flags.boolean({char: 'y', description: 'Take the defaults without asking.'}),
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Init)
    const {dir = '.'} = args
    await checkVacant(dir)
    const asks = isInteractive() && !flags.yes
    const runtime = flags.runtime ?? (asks ? await askRuntime() : 'planout')
    const unit = flags.unit ?? (asks ? await askUnit(USUAL_UNIT) : USUAL_UNIT)
    const files = await createProject(dir, runtime, unit)
    printResult({files}, flags.json, () => initView(dir, runtime, files))
  }
}
