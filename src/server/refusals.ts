// How a request is answered that fails, or that the gate does not admit.
import type {IncomingMessage, RequestListener} from 'node:http'
import {SourceError, UserError} from '../core/base/errors.js'
import {StoreError} from '../results/store/store.js'
import {type Access, isLocal} from './access.js'
import {type Answer, HttpError, json, reasonOf, type Services, withHeaders} from './http.js'

const RETRY_SECONDS = '5'
const NOT_LOCAL = 'This opens only at localhost or a loopback address, and not from another site.'

export function refusal(error: unknown, onBug: (error: unknown) => void): Answer {
  // The cause names the store, which is no business of a client's.
  if (error instanceof StoreError)
    return withHeaders(json({error: 'The store is unavailable. Try again.'}, 503), {'Retry-After': RETRY_SECONDS})
  if (error instanceof HttpError) return json({error: error.message, ...error.details}, error.status)
  if (error instanceof UserError) return json({error: reasonOf(error)}, error instanceof SourceError ? 422 : 400)
  onBug(error)
  return json({error: 'The server failed.'}, 500)
}

/** A browser that asks for a page is sent to sign in. */
export function notAdmitted(access: Access, {headers, url = ''}: IncomingMessage, {gate, live}: Services): Answer {
  if (access === 'page' && !gate.isGuarded(live.current))
    return json({error: `${NOT_LOCAL} To reach it otherwise, set EXPERIMENT_ADMIN_KEYS.`}, 403)
  if (access === 'page' && url.startsWith('/reports/') && headers.accept?.includes('text/html'))
    return {status: 303, body: '', headers: {Location: `/admin/sign-in?next=${encodeURIComponent(url)}`}}
  return json({error: 'Invalid value for X-Api-Key header.'}, 403)
}

/** Closes every route to other sites, also those that `serve` opens to any. */
export function localOnly(listener: RequestListener): RequestListener {
  return (incoming, outgoing) => {
    if (isLocal(incoming)) return listener(incoming, outgoing)
    const {status, headers, body} = json({error: NOT_LOCAL}, 403)
    outgoing.writeHead(status, headers).end(body)
  }
}
