import * as Flags from '@oclif/core/flags'
import {serve} from '../src/server/server.js'
import {BaseCommand} from '../src/terminal/command.js'
import {countFlag, pathArguments, pathFlags, pathsOf, storeFlag} from '../src/terminal/flags.js'
import {note, warn} from '../src/terminal/output.js'

export default class Serve extends BaseCommand {
  static override group = 'app' as const
  static override summary = 'Answer assignments and collect events over HTTP.'
  static override description =
    'Reloads when files change and on SIGHUP. Keys come from EXPERIMENT_API_KEYS and EXPERIMENT_ADMIN_KEYS.'
  static override examples = [
    'experiment serve',
    'experiment serve config.json --port 8080',
    'experiment serve --store postgres://localhost/experiments',
  ]
  static override strict = false
  static override args = pathArguments
  static override flags = {
    port: countFlag({
      min: 0,
      max: 65535,
      description: "The port (default: the project's, else 8080). 0 picks a free one.",
      helpValue: 'PORT',
    }),
    'grpc-port': countFlag({
      min: 0,
      max: 65535,
      description: "Also answer elwin's gRPC on this port. 0 picks a free one.",
      helpValue: 'PORT',
    }),
    host: Flags.string({description: 'The address to listen on.', default: '127.0.0.1', helpValue: 'HOST'}),
    ...storeFlag,
    ...pathFlags,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Serve)
    // Listened for from the start and to the end, so that no signal cuts a load or a write short.
    const stopped = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))
    const starting = serve(pathsOf(argv, flags), {
      ...flags,
      grpcPort: flags['grpc-port'],
      log: (level, message) => (level === 'warning' ? warn : note)(message),
    })
    process.on('SIGHUP', () => void starting.then((started) => started.reload()).catch(() => {}))
    const server = await starting
    note(`Listening on ${server.url}`)
    if (server.grpcAddress) note(`Answering gRPC on ${server.grpcAddress}`)
    await stopped
    await server.close()
  }
}
