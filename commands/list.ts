import * as Flags from '@oclif/core/flags'
import {listExperiments} from '../src/authoring/listing.js'
import {loadProject} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, pathArguments, projectFlags} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {listView} from '../src/views/lifecycle.js'

export default class List extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'List experiments with their status, runtime, traffic and label.'
  static override examples = ['experiment list', 'experiment list config.json --json']
  static override strict = false
  static override args = pathArguments
  static override flags = {
    all: Flags.boolean({description: 'Show archived experiments too.'}),
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(List)
    const project = await loadProject(argv.length > 0 ? (argv as string[]) : flags.project, flags)
    const experiments = listExperiments(project, flags.all)
    printResult({experiments}, flags.json, () => listView(experiments))
  }
}
