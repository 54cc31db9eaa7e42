import {decodeToken, parseToken} from '../../src/project/languages/token.js'
import {loadProject} from '../../src/project/load.js'
import {BaseCommand} from '../../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../../src/terminal/flags.js'
import {printJson} from '../../src/terminal/output.js'

export default class Decode extends BaseCommand {
  static override group = 'app' as const
  static override summary = 'Print the settings that a token stands for, as JSON.'
  static override examples = [
    'experiment token decode values%3ARecency%3D0.2',
    'experiment token decode sets:Calm,Fresh',
  ]
  static override args = {token: requiredArgument('A token, URL-encoded or not. Sets come from the project.')}
  static override flags = {...projectFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Decode)
    const project = 'sets' in parseToken(args.token) ? await loadProject(flags.project, flags) : undefined
    printJson(decodeToken(args.token, project?.settings.sets))
  }
}
