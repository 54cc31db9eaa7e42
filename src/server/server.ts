import {createServer} from 'node:http'
import {leftToTheirSystems} from '../core/flags/systems.js'
import {UserError} from '../core/base/errors.js'
import {quote} from '../core/base/words.js'
import type {LoadOptions} from '../project/load.js'
import {storeLocation} from '../results/store/open.js'
import {Gate, parseKeys} from './access.js'
import {Editor} from './admin/editor.js'
import {EventWriter} from './store/event-writer.js'
import {type GrpcServer, serveGrpc} from './grpc.js'
import type {Services} from './http.js'
import {createListener} from './listener.js'
import {LiveProject} from './reload/live-project.js'
import {Metrics} from './metrics.js'
import {drain, listen} from './ports.js'
import {localOnly} from './refusals.js'
import {unitWarnings} from './unit-warnings.js'
import {WatchedStore} from './store/watched-store.js'

export interface ServeOptions extends LoadOptions {
  port?: number | undefined
  grpcPort?: number | undefined
  host?: string | undefined
  store?: string | undefined
  /** As `ui`: the pages edit the one project in `paths`, and only this machine is answered. */
  editing?: boolean | undefined
  log: (level: 'info' | 'warning', message: string) => void
}

export interface RunningServer {
  url: string
  /** As `host:port`, if a port was given for it. */
  grpcAddress: string | undefined
  reload(): Promise<void>
  /** Finishes the requests in flight, then stops. */
  close(): Promise<void>
}

const DEFAULT_PORT = 8080

export async function serve(paths: readonly string[], options: ServeOptions): Promise<RunningServer> {
  const {host = '127.0.0.1', log, editing, ...loading} = options
  // To Node, an empty host is every interface.
  if (host === '') throw new UserError('--host is empty.', 'To listen on every interface, give 0.0.0.0.')
  const live = await LiveProject.open(paths, loading)
  const store = new WatchedStore(storeLocation(live.current.project, options.store))
  const gate = new Gate(
    host,
    {
      client: parseKeys(process.env.EXPERIMENT_API_KEYS),
      admin: parseKeys(process.env.EXPERIMENT_ADMIN_KEYS),
    },
    editing,
  )
  const services: Services = {
    live,
    gate,
    writer: new EventWriter(store),
    store,
    metrics: new Metrics(live),
    draining: false,
    editing: editing ? new Editor(paths[0]!, loading, live) : undefined,
  }

  const warnOfProject = (): void => {
    if (gate.isExposed(live.current))
      log(
        'warning',
        `Listening on ${host} with no API keys: anyone who can reach it can read assignments and send events.`,
      )
    for (const warning of leftToTheirSystems(live.current.project.flags)) log('warning', warning)
    for (const warning of unitWarnings(live.current, new Map()))
      log('warning', `For requests whose context lacks the unit: ${warning}`)
  }
  const startupSettings = (): string =>
    JSON.stringify([live.current.project.settings.store, live.current.project.settings.server?.port])
  const atStart = startupSettings()
  live.vet = (next) => {
    if (gate.wouldOpen(live.current.project, next))
      throw new UserError('The project no longer has any "api_keys". To serve without keys, restart the server.')
    // Events would go to another environment's results, and without --env users would get its stages.
    const [before, after] = [live.current.project, next].map(({settings}) => settings.environments[0])
    if (before !== undefined && before !== after)
      throw new UserError(
        `The default environment is no longer ${quote(before)}. If you mean that, restart the server.`,
      )
  }
  live.onReload = (failure) => {
    services.metrics.reloads.inc({outcome: failure ? 'failed' : 'loaded'})
    if (failure)
      return log('warning', `The last good project stays in force, since reloading failed:\n${failure.message}`)
    log('info', 'Reloaded.')
    if (startupSettings() !== atStart) log('warning', 'The new "store" or "port" takes effect only after a restart.')
    warnOfProject()
  }
  store.onChange = (failure) =>
    failure ? log('warning', `The store is failing. ${failure}`) : log('info', 'The store is back.')

  const onBug = (error: unknown): void =>
    log('warning', `A request met a bug in this tool: ${error instanceof Error ? error.stack : String(error)}`)
  const listener = createListener(services, onBug)
  const server = createServer(editing ? localOnly(listener) : listener)
  let grpc: GrpcServer | undefined
  const close = async (): Promise<void> => {
    services.draining = true
    live.close()
    await Promise.all([drain(server), grpc?.close()])
    await store.close()
  }
  try {
    const storeWarnings = await store.open()
    if (options.grpcPort !== undefined) grpc = await serveGrpc(services, {host, port: options.grpcPort}, onBug)
    const port = options.port ?? live.current.project.settings.server?.port ?? DEFAULT_PORT
    const url = `http://${await listen(server, port, host, '--port')}`
    for (const warning of storeWarnings) log('warning', warning)
    warnOfProject()
    return {url, grpcAddress: grpc?.address, reload: () => live.reload(), close}
  } catch (error) {
    await close().catch(() => {})
    throw error
  }
}
