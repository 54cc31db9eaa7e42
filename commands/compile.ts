import * as Flags from '@oclif/core/flags'
import {compileFile} from '../src/authoring/compile.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, outputFlag, requiredArgument} from '../src/terminal/flags.js'
import {deliver} from '../src/terminal/output.js'

export default class Compile extends BaseCommand {
  static override summary = 'Turn PlanOut source into the JSON that interpreters load, and back.'
  static override examples = [
    'experiment compile banner.planout -o banner.json',
    'experiment compile banner.json --format planout',
  ]
  static override args = {file: requiredArgument('PlanOut source or compiled JSON; - is stdin.')}
  static override flags = {
    format: Flags.option({options: ['json', 'planout'] as const, default: 'json', description: 'What to write.'})(),
    ...outputFlag,
    ...jsonFlag,
    // Compiling needs no operator's definition, but a script may pass the same flags to every command.
    operators: Flags.string({hidden: true}),
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Compile)
    deliver(await compileFile(args.file, flags.json ? 'json' : flags.format), flags.output)
  }
}
