import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, pathArguments, projectFlags} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'
import {listView} from '../src/views/lifecycle.js'

export default class List extends BaseCommand {
  static override summary = 'List experiments with their status, runtime, traffic and label.'
  static override examples = ['experiment list', 'experiment list config.json --json']
  static override strict = false
  static override args = pathArguments
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(List)
    const project = await (
      await import('../src/project/load.js')
    ).loadProject(argv.length > 0 ? (argv as string[]) : flags.project, flags)
    const experiments = (await import('../src/authoring/listing.js')).listExperiments(project)
    printResult({experiments}, flags.json, () => listView(experiments))
  }
}
