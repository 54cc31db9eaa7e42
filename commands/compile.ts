import * as Flags from '@oclif/core/flags'
import {compileFile} from '../src/authoring/compile.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, outputFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {deliver, note} from '../src/terminal/output.js'

export default class Compile extends BaseCommand {
  static override group = 'write' as const
  static override summary = 'Turn an experiment or PlanOut source into the JSON that interpreters load, and back.'
  static override examples = [
    'experiment compile banner.planout -o banner.json',
    'experiment compile experiments/pricing.yaml -o pricing.json',
    'experiment compile banner.json --format planout',
  ]
  static override args = {file: requiredArgument('An experiment file, PlanOut source or compiled JSON; - is stdin.')}
  static override flags = {
    format: Flags.option({options: ['json', 'planout'] as const, default: 'json', description: 'What to write.'})(),
    ...outputFlag,
    ...jsonFlag,
    env: projectFlags.env,
    runtime: projectFlags.runtime,
    operators: projectFlags.operators,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Compile)
    const compiled = await compileFile(args.file, flags.json ? 'json' : flags.format, flags)
    deliver(compiled.text, flags.output)
    if (compiled.note) note(compiled.note)
  }
}
