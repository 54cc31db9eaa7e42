import {bundleText} from '../src/project/bundle.js'
import {loadProject} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, outputFlag, pathArguments, pathFlags, pathsOf} from '../src/terminal/flags.js'
import {deliver} from '../src/terminal/output.js'

export default class Bundle extends BaseCommand {
  static override summary = 'Write the project as one JSON file, which the SDK evaluates in process.'
  static override examples = ['experiment bundle -o bundle.json', 'experiment bundle --env staging -o staging.json']
  static override strict = false
  static override args = pathArguments
  static override flags = {...outputFlag, ...jsonFlag, ...pathFlags}

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Bundle)
    deliver(bundleText(await loadProject(pathsOf(argv, flags), flags)), flags.output)
  }
}
