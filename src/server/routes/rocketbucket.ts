import {UserError} from '../../core/base/errors.js'
import {type Json, own} from '../../core/base/json-value.js'
import {Written} from '../../core/base/written.js'
import type {Context} from '../../core/engine/context.js'
import {ExperimentRun} from '../../core/engine/experiment.js'
import type {Project, Variant} from '../../core/model/project.js'
import {type Answer, JSON_TYPE, type Route} from '../http.js'
import type {Request} from '../request.js'
import {perSnapshot, type Snapshot} from '../snapshot.js'

const NO_CONTEXT: Context = new Map()

/** The path of the RocketBucket route, with no slash at its end. */
export function splitPath({settings}: Project): string {
  return `/${settings.server?.url ?? ''}`.replace(/^\/+/, '/').replace(/\/+$/, '')
}

function dataOf({data, params}: Variant): {data?: Json} {
  const listed = data ?? Object.entries(params).map(([name, value]) => ({name, value}))
  return Array.isArray(listed) && listed.length === 0 ? {} : {data: listed}
}

/** Every experiment with variants that is live or completed is an enabled RocketBucket experiment. Its answers are put together in advance. */
const prepared = perSnapshot(({assigner, project, loadedAt}) => {
  const experiments = assigner.evaluator.entries.flatMap((run) => {
    if (!(run instanceof ExperimentRun) || run.entry.design.kind !== 'variants') return []
    const {name, description, status, winner, force} = run.entry
    const enabled = status === 'live' || status === 'completed'
    if (!enabled && !force) return []
    const variants = run.entry.design.variants.toSorted((a, b) =>
      Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)),
    )
    const total = variants.reduce((sum, {weight = 1}) => sum + weight, 0)
    const percentOf = ({name: variant, weight = 1}: Variant): number =>
      status === 'completed' ? 100 * +(variant === winner?.value) : (100 * weight) / total
    const buckets = variants.map((variant) => ({name: variant.name, percent: percentOf(variant), ...dataOf(variant)}))
    const answers = Object.fromEntries(
      variants.map((variant) => [
        variant.name,
        JSON.stringify({name, description, bucket: {name: variant.name, ...dataOf(variant)}}),
      ]),
    )
    return [{run, answers, listing: {name, description, enabled, buckets}}]
  })
  const maxAge = project.settings.server?.cacheMaxAge
  return {
    served: experiments,
    targeted: experiments.some(({run}) => run.entry.when),
    all: JSON.stringify({experiments: experiments.map(({listing}) => listing).filter(({enabled}) => enabled)}),
    headers: {
      'Last-Modified': new Date(loadedAt).toUTCString(),
      ...(maxAge && {'Cache-Control': `public, max-age=${maxAge}, must-revalidate`}),
    },
  }
})

function cacheable(request: Request, snapshot: Snapshot, body: () => string): Answer {
  const {headers} = prepared(snapshot)
  const since = request.incoming.headers['if-modified-since']
  if (since !== undefined && Date.parse(since) >= snapshot.loadedAt)
    return {status: 304, body: null, headers: {...headers}}
  return {status: 200, body: body(), headers: {'Content-Type': JSON_TYPE, ...headers}}
}

function bucketsFor(id: string, request: Request, snapshot: Snapshot): string {
  const {assigner} = snapshot
  const {served, targeted} = prepared(snapshot)
  // Other parameters are attributes, for experiments that have a `when`.
  const query = targeted && [...request.parameters].map(([key, value]) => [key, new Written(value)] as const)
  // The protocol has no place to tell of one that does not fit its type.
  assigner.load([{id, context: query ? assigner.contexts.read(Object.fromEntries(query), () => {}) : NO_CONTEXT}])
  let list = ''
  for (const {run, answers} of served) {
    assigner.evaluator.runEntry(run)
    const variant = run.variant(0) ?? run.winner(0)
    if (variant !== undefined) list += (list && ',') + own(answers, variant)!
  }
  return `{"experiments":[${list}]}`
}

export const split: Route = {
  name: 'split',
  methods: ['GET'],
  access: 'client',
  answer(request, snapshot) {
    const id = request.query('user_id')
    if (!id) throw new UserError('user_id must be set')
    return cacheable(request, snapshot, () => bucketsFor(id, request, snapshot))
  },
}

export const splitAll: Route = {
  name: 'split_all',
  methods: ['GET'],
  access: 'client',
  answer: (request, snapshot) => cacheable(request, snapshot, () => prepared(snapshot).all),
}
