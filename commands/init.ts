import * as Flags from '@oclif/core/flags'
import {forShell} from '../src/core/base/words.js'
import {runtimeNames} from '../src/core/runtimes/index.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, optionalArgument} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {isInteractive} from '../src/terminal/prompts.js'

const USUAL_UNIT = 'userid'

export default class Init extends BaseCommand {
  static override summary = 'Write a small working project.'
  static override description = 'Asks on a terminal for what the flags leave out. It never overwrites a file.'
  static override examples = ['experiment init', 'experiment init ab-tests --runtime planout-js --unit userid']
  static override args = {dir: optionalArgument('Where to write it (default: .).')}
  static override flags = {
    runtime: Flags.option({options: runtimeNames(({accepts}) => accepts.variants), helpValue: 'NAME'})({
      description: 'The system that assigns your users in production (default: planout).',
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
    const {checkVacant, createProject} = await import('../src/authoring/scaffold.js')
    await checkVacant(dir)
    const interview = isInteractive() && !flags.yes ? await import('../src/terminal/interviews.js') : undefined
    const runtime = flags.runtime ?? (await interview?.askRuntime()) ?? 'planout'
    const unit = flags.unit ?? (await interview?.askUnit(USUAL_UNIT)) ?? USUAL_UNIT

    const steps = [
      ...(dir === '.' ? [] : [`cd ${forShell(dir)}`]),
      'experiment lint',
      'experiment simulate --users 100000',
      'experiment hash --write',
      'experiment new NAME',
    ]
    const indented = (lines: string[]): string => lines.map((line) => `  ${line}\n`).join('')
    printResult({files: await createProject(dir, runtime, unit)}, flags.json, ({files}) => {
      const own = files.filter((file) => !file.endsWith('.schema.json'))
      return `Wrote a ${runtime} project, and schemas for your editor:\n${indented(own)}\nNext:\n${indented(steps)}`
    })
  }
}
