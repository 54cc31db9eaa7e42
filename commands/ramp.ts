import {parseTraffic, rampExperiment} from '../src/authoring/steps/lifecycle.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {transitionView} from '../src/views/lifecycle.js'

export default class Ramp extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'Change the percent of users that an experiment enrols. Nobody changes variant.'
  static override description = 'Edits its file in place, and its entry in the lock if there is one.'
  static override examples = ['experiment ramp banner 50']
  static override args = {
    name: requiredArgument('An experiment, or namespace/member.'),
    percent: requiredArgument('From 0 to 100, such as 50 or 50%.'),
  }
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Ramp)
    printResult(
      await rampExperiment(flags.project, args.name, parseTraffic(args.percent), flags),
      flags.json,
      transitionView,
    )
  }
}
