import type {RequestListener} from 'node:http'
import {namespacesOf} from '../core/model/queries.js'
import {adminListener} from './admin-listener.js'
import {type Answer, inTurn, json, type Route, type Services, withHeaders} from './http.js'
import {notAdmitted, refusal} from './refusals.js'
import {Request} from './request.js'
import {bundle} from './routes/bundle.js'
import {choices, elwinJson} from './routes/choices.js'
import {config} from './routes/config.js'
import {events, wagtailCompletion} from './routes/events.js'
import {healthz, metrics, readiness, status} from './routes/health.js'
import {ofrepAll, ofrepOne} from './routes/ofrep.js'
import {reportHtml, reportJson} from './routes/reports.js'
import {split, splitAll, splitPath} from './routes/rocketbucket.js'
import {perSnapshot, type Snapshot} from './snapshot.js'

const BY_PATH = new Map([
  ['/v1/bundle', bundle],
  ['/v1/config', config],
  ['/v1/events', events],
  ['/ofrep/v1/evaluate/flags', ofrepAll],
  ['/api/v1/get-namespaces', elwinJson],
  ['/healthz', healthz],
  ['/readiness', readiness],
  ['/status', status],
  ['/metrics', metrics],
])

/** The rest of the path is a name, which may hold slashes. */
const BY_PREFIX = new Map([
  ['/v1/reports/', reportJson],
  ['/reports/', reportHtml],
  ['/ofrep/v1/evaluate/flags/', ofrepOne],
  ['/experiments/complete/', wagtailCompletion],
])

const notFound: Route = {
  name: 'unknown',
  methods: [],
  access: 'client',
  answer: () => json({error: 'There is no such route.'}, 404),
}

const PREFLIGHT = {
  'Access-Control-Allow-Methods': 'GET, POST',
  'Access-Control-Allow-Headers': 'Authorization, Content-Type, If-Modified-Since, If-None-Match, X-Api-Key',
  'Access-Control-Max-Age': '86400',
}

const splitPathOf = perSnapshot(({project}) => encodeURI(splitPath(project).toWellFormed()))

/** A project that puts RocketBucket's route under /admin by name keeps it. The root's "any other path" does not. */
function isForAdmin(request: Request, snapshot: Snapshot): boolean {
  const {path} = request
  if (path !== '/admin' && !path.startsWith('/admin/')) return false
  const base = splitPathOf(snapshot)
  return path !== `${base}/all` && !(path === base && request.query('user_id') !== undefined)
}

function findRoute(request: Request, snapshot: Snapshot): Route {
  const {path} = request
  const fixed = BY_PATH.get(path)
  if (fixed) return fixed
  const base = splitPathOf(snapshot)
  if (path === '') {
    // RocketBucket's path may be the root, which choices has too. They name the user differently.
    const forChoices =
      request.query('user_id') === undefined && (request.query('userid') !== undefined || onlyNamespaces(snapshot))
    return base !== '' || forChoices ? choices : split
  }
  if (path === base) return split
  if (path === `${base}/all`) return splitAll
  const [prefix = '', route = base === '' && meantForSplit(request, snapshot) ? split : notFound] =
    [...BY_PREFIX].find(([start]) => path.startsWith(start)) ?? []
  request.captured = path.slice(prefix.length)
  return route
}

/** At the root, RocketBucket assigns on any path. Where nothing points to it, a misspelt route is better told so. */
function meantForSplit(request: Request, {project}: Snapshot): boolean {
  return (
    request.query('user_id') !== undefined ||
    project.experiments.some((entry) => entry.kind === 'experiment' && entry.format === 'rocketbucket')
  )
}

function onlyNamespaces({project}: Snapshot): boolean {
  return project.experiments.length > 0 && namespacesOf(project).length === project.experiments.length
}

function allowsOrigin({access, forSdk}: Route, {incoming}: Request, {gate}: Services): boolean {
  return access === 'client' || (forSdk === true && gate.sharesWith(incoming.headers.origin))
}

function dispatch(route: Route, request: Request, snapshot: Snapshot, services: Services): Answer | Promise<Answer> {
  const {incoming} = request
  const method = incoming.method === 'HEAD' && route !== wagtailCompletion ? 'GET' : incoming.method!
  // A browser asks before it sends a key, so the question cannot need one.
  if (method === 'OPTIONS' && allowsOrigin(route, request, services))
    return {status: 204, body: null, headers: {...PREFLIGHT}}
  if (!services.gate.admits(route.access, incoming, snapshot) && !(route.forSdk && services.gate.isAdmin(incoming)))
    return notAdmitted(route.access, incoming, services)
  if (route === notFound || route.methods.includes(method)) return route.answer(request, snapshot, services)
  return withHeaders(json({error: `Use ${route.methods.join(' or ')}.`}, 405), {Allow: route.methods.join(', ')})
}

/** Only the pages go through hono. On the API it takes an eighth more time at best, which is all the room that the goals in bench/ leave. */
export function createListener(services: Services, onBug: (error: unknown) => void): RequestListener {
  const routes = [...BY_PATH.values(), ...BY_PREFIX.values(), choices, split, splitAll, notFound]
  const recorders = new Map(routes.map((route) => [route, services.metrics.recorder(route.name)]))
  const admin = adminListener(services, onBug)
  return (incoming, outgoing) => {
    const started = performance.now()
    const snapshot = services.live.current
    const request = new Request(incoming)
    if (isForAdmin(request, snapshot)) return admin(request, outgoing)
    const route = findRoute(request, snapshot)
    const respond = ({status: code, body, headers}: Answer): void => {
      if (allowsOrigin(route, request, services)) {
        headers['Access-Control-Allow-Origin'] = '*'
        if (incoming.headers.origin) headers['Access-Control-Expose-Headers'] = 'ETag, Retry-After'
      }
      if (services.draining) headers.Connection = 'close'
      if (body !== null) headers['Content-Length'] = String(Buffer.byteLength(body))
      inTurn(() => {
        outgoing.writeHead(code, headers).end(body ?? undefined)
        recorders.get(route)!(code, performance.now() - started)
      })
    }
    const refuse = (error: unknown): void => respond(refusal(error, onBug))
    try {
      const answer = dispatch(route, request, snapshot, services)
      if (answer instanceof Promise) answer.then(respond, refuse)
      else respond(answer)
    } catch (error) {
      refuse(error)
    }
  }
}
