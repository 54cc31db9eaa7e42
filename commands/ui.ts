import {serve} from '../src/server/server.js'
import {BaseCommand} from '../src/terminal/command.js'
import {countFlag, projectFlags, storeFlag} from '../src/terminal/flags.js'
import {note, print, warn} from '../src/terminal/output.js'

export default class Ui extends BaseCommand {
  static override group = 'run' as const
  static override summary = 'Serve the admin pages to this machine, with buttons that edit the files.'
  static override description =
    'The buttons do what start, ramp, pause and winner do, and show the edit for you to commit.'
  static override examples = ['experiment ui', 'experiment ui --port 4000 --env staging']
  static override flags = {
    port: countFlag({min: 0, max: 65535, description: 'The port (default: a free one).', helpValue: 'PORT'}),
    ...storeFlag,
    ...projectFlags,
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Ui)
    const stopped = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))
    const server = await serve([flags.project], {
      ...flags,
      port: flags.port ?? 0,
      editing: true,
      log: (level, message) => (level === 'warning' ? warn : note)(message),
    })
    print(`Open ${server.url}/admin\n`)
    await stopped
    await server.close()
  }
}
