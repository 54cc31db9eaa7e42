import * as Flags from '@oclif/core/flags'
import {formatFactorial, readFactors, typedFactor} from '../src/authoring/factorial.js'
import {UserError} from '../src/core/base/errors.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, optionalArgument, outputFlag, repeatable, splitPairs} from '../src/terminal/flags.js'
import {askFactors} from '../src/terminal/interviews.js'
import {deliver, printAside} from '../src/terminal/output.js'
import {isInteractive} from '../src/terminal/prompts.js'
import {factorialView} from '../src/views/factorial.js'

export default class GenFactorial extends BaseCommand {
  static override group = 'write' as const
  static override summary = 'Generate a full-factorial PlanOut design.'
  static override description =
    'With no file and no --factor, it asks on a terminal. The table of cells goes to stderr.'
  static override examples = [
    'experiment gen-factorial --factor text=Post,Share --factor size=1,2',
    'experiment gen-factorial design.yaml --format yaml -o experiments/grid.yaml',
  ]
  static override args = {file: optionalArgument('YAML or JSON that maps each factor to its levels; - is stdin.')}
  static override flags = {
    factor: repeatable('A factor and its levels.', 'NAME=A,B'),
    unit: Flags.string({description: 'The input to randomise on.', default: 'userid', helpValue: 'NAME'}),
    format: Flags.option({
      options: ['json', 'planout', 'yaml'] as const,
      default: 'json',
      description: 'PlanOut JSON, PlanOut source, or a draft experiment file.',
    })(),
    ...outputFlag,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(GenFactorial)
    const typed = splitPairs('factor', flags.factor).map(([name, levels]) => typedFactor(name, levels))
    let factors = [...(args.file === undefined ? [] : await readFactors(args.file)), ...typed]
    if (factors.length === 0) {
      if (!isInteractive())
        throw new UserError('There are no factors.', 'Give --factor name=a,b, a file, or - to read stdin.')
      factors = await askFactors()
    }
    deliver(formatFactorial(factors, flags.unit, flags.json ? 'json' : flags.format), flags.output)
    printAside(() => factorialView(factors))
  }
}
