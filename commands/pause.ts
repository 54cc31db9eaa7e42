import {pauseExperiment} from '../src/authoring/steps/lifecycle.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {transitionView} from '../src/views/lifecycle.js'

export default class Pause extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'Stop enrolling users in a live experiment, until `start` resumes it.'
  static override description = 'Edits its file in place, and its entry in the lock if there is one.'
  static override examples = ['experiment pause banner']
  static override args = {name: requiredArgument('An experiment, or namespace/member.')}
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Pause)
    printResult(await pauseExperiment(flags.project, args.name, flags), flags.json, transitionView)
  }
}
