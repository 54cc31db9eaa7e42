import {archiveExperiment} from '../src/authoring/steps/lifecycle.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {printResult, warn} from '../src/terminal/output.js'
import {transitionView} from '../src/views/lifecycle.js'

export default class Archive extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'Put an experiment away. Its name and its results stay.'
  static override description = 'Edits its file in place, and its entry in the lock if there is one.'
  static override examples = ['experiment archive banner', 'experiment archive checkout/colors']
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Archive)
    const transition = await archiveExperiment(flags.project, args.name, flags)
    printResult(transition, flags.json, transitionView)
    for (const warning of transition.warnings) warn(warning)
  }
}
