import {startExperiment} from '../src/authoring/lifecycle.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {transitionView} from '../src/views/lifecycle.js'

export default class Start extends BaseCommand {
  static override summary = 'Take a draft experiment live.'
  static override description = 'Edits its file in place, and its entry in the lock if there is one.'
  static override examples = ['experiment start banner']
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Start)
    printResult(await startExperiment(flags.project, args.name, flags), flags.json, transitionView)
  }
}
