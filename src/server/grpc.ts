import type {IncomingMessage} from 'node:http'
import {createServer, type Socket} from 'node:net'
import type {handleUnaryCall, ServiceDefinition} from '@grpc/grpc-js'
import {SourceError, UserError} from '../core/base/errors.js'
import {LIMITS} from '../core/base/limits.js'
import {findModule} from '../project/disk/modules.js'
import {reasonOf, type Services} from './http.js'
import {DRAIN_MS, listen} from './ports.js'
import {type Experiments, getNamespaces} from './routes/choices.js'

export interface GrpcServer {
  address: string
  /** Finishes the calls in flight, then stops. */
  close(): Promise<void>
}

/** gRPC's status codes, each with the HTTP status under which the metrics count it. */
const OUTCOMES = {
  badRequest: {code: 3, status: 400},
  scriptFailed: {code: 9, status: 422},
  bug: {code: 13, status: 500},
  badKey: {code: 16, status: 403},
}

type Handler = handleUnaryCall<Record<string, unknown>, Experiments>

function handler({live, gate, metrics}: Services, onBug: (error: unknown) => void): Handler {
  const record = metrics.recorder('grpc')
  return ({request, metadata}, reply) => {
    const started = performance.now()
    const refuse = ({code, status}: {code: number; status: number}, details: string): void => {
      reply({code, details})
      record(status, performance.now() - started)
    }
    const snapshot = live.current
    if (!gate.admits('client', {headers: metadata.getMap()} as IncomingMessage, snapshot))
      return refuse(OUTCOMES.badKey, 'Invalid value for the metadata x-api-key.')
    try {
      reply(null, getNamespaces(request, snapshot))
      record(200, performance.now() - started)
    } catch (error) {
      if (error instanceof UserError)
        return refuse(error instanceof SourceError ? OUTCOMES.scriptFailed : OUTCOMES.badRequest, reasonOf(error))
      onBug(error)
      refuse(OUTCOMES.bug, 'The server failed.')
    }
  }
}

/** Answers elwin's gRPC, by the same elwin.proto that clients are given. */
export async function serveGrpc(
  services: Services,
  {host, port}: {host: string; port: number},
  onBug: (error: unknown) => void,
): Promise<GrpcServer> {
  const [{Server, ServerCredentials}, {load}] = await Promise.all([
    import('@grpc/grpc-js'),
    import('@grpc/proto-loader'),
  ])
  const definitions = await load(findModule('#elwin-proto')!, {keepCase: true})
  const server = new Server({'grpc.max_receive_message_length': LIMITS.requestBytes})
  server.addService(definitions['elwin.Elwin'] as ServiceDefinition, {GetNamespaces: handler(services, onBug)})

  // The port is opened here, so that the host means what it does for HTTP, and fails in the same words.
  const injector = server.createConnectionInjector(ServerCredentials.createInsecure())
  const sockets = new Set<Socket>()
  const listener = createServer({noDelay: true}, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)))
    injector.injectConnection(socket)
  })
  return {
    address: await listen(listener, port, host, '--grpc-port'),
    async close() {
      const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), DRAIN_MS)
      server.tryShutdown(() => {})
      await new Promise((resolve) => listener.close(resolve))
      clearTimeout(deadline)
    },
  }
}
