import type {ServerResponse} from 'node:http'
import {getRequestListener} from '@hono/node-server'
import {HTTPException} from 'hono/http-exception'
import {adminApp} from './admin/app.js'
import type {Services} from './http.js'
import {refusal} from './refusals.js'
import type {Request} from './request.js'

/** Hands a request to the hono app of the admin pages, and counts, fails and drains it like any other. */
export function adminListener(
  services: Services,
  onBug: (error: unknown) => void,
): (request: Request, outgoing: ServerResponse) => void {
  const app = adminApp(services).onError((error) => {
    if (error instanceof HTTPException) return error.getResponse()
    const {body, ...rest} = refusal(error, onBug)
    return new Response(body as string, rest)
  })
  const listener = getRequestListener(app.fetch)
  const record = services.metrics.recorder('admin')
  return ({incoming, path, search}, outgoing) => {
    const started = performance.now()
    // As on the other routes, a slash at the end means nothing.
    incoming.url = path + search
    if (services.draining) outgoing.setHeader('Connection', 'close')
    outgoing.once('finish', () => record(outgoing.statusCode, performance.now() - started))
    listener(incoming, outgoing).catch(onBug)
  }
}
