import type {HttpBindings} from '@hono/node-server'
import {Hono} from 'hono'
import {namespacesOf} from '../model/queries.js'
import {SourceError, UserError} from '../source/errors.js'
import {StoreError} from '../store/store.js'
import {type Answer, HttpError, json, reasonOf, type Request, type Route, type Services} from './http.js'
import {choices} from './routes/choices.js'
import {config} from './routes/config.js'
import {events, wagtailCompletion} from './routes/events.js'
import {healthz, metrics, readiness, status} from './routes/health.js'
import {ofrepAll, ofrepOne} from './routes/ofrep.js'
import {reportHtml, reportJson} from './routes/reports.js'
import {split, splitAll, splitPath} from './routes/rocketbucket.js'
import {perSnapshot, type Snapshot} from './snapshot.js'

const FIXED_ROUTES: Record<string, Route> = {
  '/v1/config': config,
  '/v1/events': events,
  '/v1/reports/:name{.+}': reportJson,
  '/reports/:name{.+}': reportHtml,
  '/ofrep/v1/evaluate/flags': ofrepAll,
  '/ofrep/v1/evaluate/flags/:key{.+}': ofrepOne,
  '/experiments/complete/:slug': wagtailCompletion,
  '/healthz': healthz,
  '/readiness': readiness,
  '/status': status,
  '/metrics': metrics,
}

const notFound: Route = {
  name: 'unknown',
  methods: [],
  access: 'client',
  answer: () => json({error: 'There is no such route.'}, 404),
}

const RETRY_SECONDS = '5'
const PREFLIGHT = {
  'Access-Control-Allow-Methods': 'GET, POST',
  'Access-Control-Allow-Headers': 'Authorization, Content-Type, If-Modified-Since, If-None-Match, X-Api-Key',
  'Access-Control-Max-Age': '86400',
}

const splitPathOf = perSnapshot(({project}) => splitPath(project))

/** RocketBucket's path comes from the project, and may be `/`, which choices uses too. They name the user differently. */
function movableRoute({req}: Request, snapshot: Snapshot): Route {
  const [path, base] = [req.path === '/' ? '' : req.path, splitPathOf(snapshot)]
  if (
    path === '' &&
    (base !== '' ||
      (req.query('user_id') === undefined && (req.query('userid') !== undefined || onlyNamespaces(snapshot))))
  )
    return choices
  return path === base ? split : path === `${base}/all` ? splitAll : notFound
}

function onlyNamespaces({project}: Snapshot): boolean {
  return project.experiments.length > 0 && namespacesOf(project).length === project.experiments.length
}

function withHeaders(answer: Answer, headers: Record<string, string>): Answer {
  return {...answer, headers: {...answer.headers, ...headers}}
}

function refusal(error: unknown, onBug: (error: unknown) => void): Answer {
  // The cause names the store, which is no business of a client's.
  if (error instanceof StoreError)
    return withHeaders(json({error: 'The store is unavailable. Try again.'}, 503), {'Retry-After': RETRY_SECONDS})
  if (error instanceof HttpError) return json({error: error.message, ...error.details}, error.status)
  if (error instanceof UserError) return json({error: reasonOf(error)}, error instanceof SourceError ? 422 : 400)
  onBug(error)
  return json({error: 'The server failed.'}, 500)
}

function dispatch(route: Route, request: Request, snapshot: Snapshot, services: Services): Answer | Promise<Answer> {
  const {incoming} = request.env
  const method = incoming.method === 'HEAD' && route.name !== wagtailCompletion.name ? 'GET' : incoming.method!
  // A browser asks before it sends a key, so the question cannot need one.
  if (method === 'OPTIONS' && route.access === 'client') return {status: 204, body: null, headers: {...PREFLIGHT}}
  if (!services.gate.admits(route.access, incoming, snapshot))
    return json({error: 'Invalid value for X-Api-Key header.'}, 403)
  if (route === notFound || route.methods.includes(method)) return route.answer(request, snapshot, services)
  return withHeaders(json({error: `Use ${route.methods.join(' or ')}.`}, 405), {Allow: route.methods.join(', ')})
}

/** One handler does what middleware would, since each layer of that costs a promise for every request. */
export function createApp(services: Services, onBug: (error: unknown) => void): Hono<{Bindings: HttpBindings}> {
  const recorders = new Map(
    [...Object.values(FIXED_ROUTES), choices, split, splitAll, notFound].map((route) => [
      route,
      services.metrics.recorder(route.name),
    ]),
  )
  const handle = (request: Request, fixed?: Route): Response | Promise<Response> => {
    const started = performance.now()
    const snapshot = services.live.current
    const route = fixed ?? movableRoute(request, snapshot)
    const respond = ({status: code, body, headers}: Answer): Response => {
      if (route.access === 'client') {
        headers['Access-Control-Allow-Origin'] = '*'
        if (request.env.incoming.headers.origin) headers['Access-Control-Expose-Headers'] = 'ETag, Retry-After'
      }
      if (services.draining) headers.Connection = 'close'
      recorders.get(route)!(code, performance.now() - started)
      return new Response(body, {status: code, headers})
    }
    const refuse = (error: unknown): Response => respond(refusal(error, onBug))
    try {
      const answer = dispatch(route, request, snapshot, services)
      return answer instanceof Promise ? answer.then(respond, refuse) : respond(answer)
    } catch (error) {
      return refuse(error)
    }
  }

  const app = new Hono<{Bindings: HttpBindings}>({strict: false})
  for (const [path, route] of Object.entries(FIXED_ROUTES)) app.all(path, (request) => handle(request, route))
  return app.notFound((request) => handle(request))
}
