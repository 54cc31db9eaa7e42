import {once} from 'node:events'
import type {Server as HttpServer} from 'node:http'
import type {AddressInfo, Server} from 'node:net'
import {codeOf, messageOf, UserError} from '../core/base/errors.js'

/** How long requests in flight have to finish at shutdown. */
export const DRAIN_MS = 10_000

/** Gives the address as `host:port`. `flag` is the one that chooses this port. */
export async function listen(server: Server, port: number, host: string, flag: string): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening')
  } catch (error) {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'something else is listening there' : messageOf(error)
    throw new UserError(`Cannot listen on ${host}:${port}: ${cause}.`, `Choose another with ${flag} or --host.`)
  }
  return `${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}

export async function drain(server: HttpServer): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 100)
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(sweep)
  clearTimeout(deadline)
}
