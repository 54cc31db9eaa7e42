import {once} from 'node:events'
import {createServer, type Server} from 'node:http'
import type {AddressInfo} from 'node:net'
import {leftToTheirSystems} from '../core/flags/systems.js'
import {codeOf, messageOf, UserError} from '../core/base/errors.js'
import {quote} from '../core/base/words.js'
import type {LoadOptions} from '../project/load.js'
import {storeLocation} from '../results/store/open.js'
import {Gate, parseKeys} from './access.js'
import {EventWriter} from './store/event-writer.js'
import type {Services} from './http.js'
import {createListener} from './listener.js'
import {LiveProject} from './reload/live-project.js'
import {Metrics} from './metrics.js'
import {unitWarnings} from './unit-warnings.js'
import {WatchedStore} from './store/watched-store.js'

export interface ServeOptions extends LoadOptions {
  port?: number | undefined
  host?: string | undefined
  store?: string | undefined
  log: (level: 'info' | 'warning', message: string) => void
}

export interface RunningServer {
  url: string
  reload(): Promise<void>
  /** Finishes the requests in flight, then stops. */
  close(): Promise<void>
}

const DEFAULT_PORT = 8080
const DRAIN_MS = 10_000

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening')
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'something else is listening there' : messageOf(error)
    throw new UserError(`Cannot listen on ${host}:${port}: ${cause}.`, 'Choose another with --port or --host.')
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}

async function drain(server: Server): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 100)
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(sweep)
  clearTimeout(deadline)
}

export async function serve(paths: readonly string[], options: ServeOptions): Promise<RunningServer> {
  const {host = '127.0.0.1', log, ...loading} = options
  // To Node, an empty host is every interface.
  if (host === '') throw new UserError('--host is empty.', 'To listen on every interface, give 0.0.0.0.')
  const live = await LiveProject.open(paths, loading)
  const store = new WatchedStore(storeLocation(live.current.project, options.store))
  const gate = new Gate(host, {
    client: parseKeys(process.env.EXPERIMENT_API_KEYS),
    admin: parseKeys(process.env.EXPERIMENT_ADMIN_KEYS),
  })
  const services: Services = {
    live,
    gate,
    writer: new EventWriter(store),
    store,
    metrics: new Metrics(live),
    draining: false,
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
  const server = createServer(createListener(services, onBug))
  const url = await listen(server, options.port ?? live.current.project.settings.server?.port ?? DEFAULT_PORT, host)
  warnOfProject()
  return {
    url,
    reload: () => live.reload(),
    async close() {
      services.draining = true
      live.close()
      await drain(server)
      await store.close()
    },
  }
}
