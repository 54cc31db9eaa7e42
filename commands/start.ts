import * as Flags from '@oclif/core/flags'
import {parseTraffic, startExperiment} from '../src/authoring/steps/lifecycle.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {transitionView} from '../src/views/lifecycle.js'

export default class Start extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'Take a draft experiment live, or resume a paused one.'
  static override description = 'Edits its file in place, and its entry in the lock if there is one.'
  static override examples = ['experiment start banner --traffic 5', 'experiment start banner --env staging']
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
  static override flags = {
    traffic: Flags.string({
      description: 'The percent of users to enrol (default: what its file says, or 100).',
      helpValue: 'PERCENT',
    }),
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Start)
    const traffic = flags.traffic === undefined ? undefined : parseTraffic(flags.traffic)
    printResult(await startExperiment(flags.project, args.name, {...flags, traffic}), flags.json, transitionView)
  }
}
