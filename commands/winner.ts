import {declareWinner} from '../src/authoring/steps/lifecycle.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {transitionView} from '../src/views/lifecycle.js'

export default class Winner extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'Complete a live or paused experiment, giving everyone the winner.'
  static override description = 'Edits its file in place, and its entry in the lock if there is one.'
  static override examples = ['experiment winner banner blue', 'experiment winner composer text=Share,size=2']
  static override args = {
    name: requiredArgument('An experiment, or namespace/member.'),
    variant: requiredArgument("A variant's name or, for factors and scripts, a cell's."),
  }
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Winner)
    printResult(await declareWinner(flags.project, args.name, args.variant, flags), flags.json, transitionView)
  }
}
