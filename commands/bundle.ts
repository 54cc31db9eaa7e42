import {leftToTheirSystems} from '../src/core/flags/systems.js'
import {bundleText} from '../src/project/bundle.js'
import {loadProject} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, outputFlag, pathArguments, pathFlags, pathsOf} from '../src/terminal/flags.js'
import {deliver, warn} from '../src/terminal/output.js'

export default class Bundle extends BaseCommand {
  static override group = 'app' as const
  static override summary = 'Write the project as one JSON file, which the SDK evaluates in process.'
  static override examples = ['experiment bundle -o bundle.json', 'experiment bundle --env staging -o staging.json']
  static override strict = false
  static override args = pathArguments
  static override flags = {...outputFlag, ...jsonFlag, ...pathFlags}

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Bundle)
    const project = await loadProject(pathsOf(argv, flags), flags)
    leftToTheirSystems(project.flags).forEach(warn)
    deliver(bundleText(project), flags.output)
  }
}
