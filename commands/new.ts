import * as Flags from '@oclif/core/flags'
import {checkNewName, createExperiment, openForAdding, parseVariants} from '../src/authoring/scaffold.js'
import {UserError} from '../src/core/base/errors.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, optionalArgument, projectFlags} from '../src/terminal/flags.js'
import {askExperiment} from '../src/terminal/interviews.js'
import {printResult} from '../src/terminal/output.js'
import {isInteractive} from '../src/terminal/prompts.js'
import {draftView} from '../src/views/lifecycle.js'

export default class New extends BaseCommand {
  static override summary = 'Add a draft experiment to a project.'
  static override description = 'Asks on a terminal for what the flags leave out. It never overwrites a file.'
  static override examples = [
    'experiment new pricing',
    'experiment new pricing --variants control,annual --goal purchase --yes',
  ]
  static override args = {name: optionalArgument("The experiment's name.")}
  static override flags = {
    variants: Flags.string({
      description: 'The variants, the control first (default: control,treatment).',
      helpValue: 'A,B',
    }),
    goal: Flags.string({description: 'The event that counts as a completion.', helpValue: 'EVENT'}),
    description: Flags.string({description: 'What it should find out.', helpValue: 'TEXT'}),
    yes: Flags.boolean({char: 'y', description: 'Take the defaults without asking.'}),
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(New)
    const project = await openForAdding(flags.project, flags)
    const asks = isInteractive() && !flags.yes
    if (args.name !== undefined) checkNewName(project, args.name)
    else if (!asks) throw new UserError('The experiment needs a name.', 'Run "experiment new NAME".')
    const experiment = asks
      ? await askExperiment(project, {...flags, ...args})
      : {...flags, name: args.name!, variants: parseVariants(flags.variants)}

    printResult({experiment: experiment.name, file: createExperiment(project, experiment)}, flags.json, draftView)
  }
}
