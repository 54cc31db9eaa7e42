import * as Flags from '@oclif/core/flags'
import {addExperiment, checkNewName, openForAdding} from '../src/authoring/addition.js'
import {typedFactor} from '../src/authoring/factorial.js'
import {parseVariants} from '../src/authoring/scaffold.js'
import {UserError} from '../src/core/base/errors.js'
import {BaseCommand} from '../src/terminal/command.js'
import {countFlag, jsonFlag, optionalArgument, projectFlags, repeatable, splitPairs} from '../src/terminal/flags.js'
import {askExperiment} from '../src/terminal/interviews.js'
import {printResult} from '../src/terminal/output.js'
import {isInteractive} from '../src/terminal/prompts.js'
import {additionView} from '../src/views/lifecycle.js'

export default class New extends BaseCommand {
  static override group = 'write' as const
  static override summary = 'Add a draft experiment to a project, or a member to a namespace.'
  static override description = 'Asks on a terminal for what the flags leave out. It never overwrites a file.'
  static override examples = [
    'experiment new pricing',
    'experiment new pricing --variants control,annual --goal purchase --yes',
    'experiment new checkout/colors --segments 10 --factor color=red,blue',
  ]
  static override args = {name: optionalArgument("The experiment's name, or namespace/member.")}
  static override flags = {
    variants: Flags.string({
      description: 'The variants, the control first (default: control,treatment).',
      helpValue: 'A,B',
    }),
    factor: repeatable('A factor with its levels, in place of variants.', 'NAME=A,B', {exclusive: ['variants']}),
    segments: countFlag({
      min: 1,
      description: "How many of its namespace's segments a member reserves.",
      helpValue: 'N',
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
    const factors = splitPairs('factor', flags.factor).map((pair) => typedFactor(...pair))
    const experiment = asks
      ? await askExperiment(project, {...flags, ...args, factors})
      : {...flags, name: args.name!, factors, variants: parseVariants(flags.variants)}

    printResult(await addExperiment(project, experiment, flags), flags.json, additionView)
  }
}
