// How those whom the gate does not admit are answered.
import type {IncomingMessage, RequestListener} from 'node:http'
import {type Access, isLocal} from './access.js'
import {type Answer, json, type Services} from './http.js'

const NOT_LOCAL = 'This opens only at localhost or a loopback address, and not from another site.'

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
