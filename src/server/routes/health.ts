import {json, type Route, text} from '../http.js'

function probe(name: string, failsWhileDraining: boolean): Route {
  return {
    name,
    methods: ['GET'],
    access: 'open',
    answer(_, __, {live, draining}) {
      const trouble = live.stale
        ? 'Reloading has failed for 15 minutes.'
        : draining && failsWhileDraining
          ? 'Shutting down.'
          : undefined
      return trouble ? text(trouble, undefined, 503) : text('OK')
    },
  }
}

export const healthz = probe('healthz', false)
export const readiness = probe('readiness', true)

export const status: Route = {
  name: 'status',
  methods: ['GET'],
  access: 'open',
  async answer(request, snapshot, {live, store, gate}) {
    await store.check()
    const {failure, stale} = live
    // Errors quote the project's files, so they are for administrators.
    const trusted = gate.admits('admin', request.incoming, snapshot)
    const body = {
      ok: !failure && !store.failure,
      stale: failure !== undefined,
      environment: snapshot.project.environment ?? null,
      loaded_at: new Date(snapshot.loadedAt).toISOString(),
      reload_failing_since: failure ? new Date(failure.since).toISOString() : null,
      store_ok: !store.failure,
      ...(trusted && {reload_error: failure?.message ?? null, store_error: store.failure ?? null}),
    }
    return json(body, stale ? 503 : 200)
  },
}

export const metrics: Route = {
  name: 'metrics',
  methods: ['GET'],
  access: 'admin',
  answer: async (_, __, {metrics: {registry}}) => text(await registry.metrics(), registry.contentType),
}
