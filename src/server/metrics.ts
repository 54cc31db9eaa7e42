import {Counter, Gauge, Histogram, Registry} from 'prom-client'
import type {LiveProject} from './reload/live-project.js'

/** Labels come only from the code's own lists, never from a request. */
export class Metrics {
  readonly registry = new Registry()
  readonly events: Counter
  readonly reloads: Counter<'outcome'>
  private readonly durations: Histogram<'route'>
  /** Counted here and handed over when scraped, which is cheaper than a labelled call for each request. */
  private readonly answered = new Map<string, Map<number, number>>()

  constructor(live: LiveProject) {
    const registers = [this.registry]
    const {answered} = this
    new Counter({
      name: 'experiment_requests_total',
      help: 'Requests answered.',
      labelNames: ['route', 'status'],
      registers,
      collect() {
        for (const [route, statuses] of answered) {
          for (const [status, count] of statuses) this.inc({route, status}, count)
          statuses.clear()
        }
      },
    })
    const buckets = [0.0001, 0.0005, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5]
    this.durations = new Histogram({
      name: 'experiment_request_duration_seconds',
      help: 'Time taken to answer.',
      labelNames: ['route'],
      buckets,
      registers,
    })
    this.events = new Counter({name: 'experiment_events_total', help: 'Events acknowledged as stored.', registers})
    this.reloads = new Counter({
      name: 'experiment_reloads_total',
      help: 'Reloads of the project.',
      labelNames: ['outcome'],
      registers,
    })
    const gauge = (name: string, help: string, read: () => number): Gauge =>
      new Gauge({
        name,
        help,
        registers,
        collect() {
          this.set(read())
        },
      })
    gauge(
      'experiment_project_loaded_timestamp_seconds',
      'When the project in force was loaded.',
      () => live.current.loadedAt / 1000,
    )
    gauge('experiment_reload_failing_seconds', 'For how long reloading has been failing.', () =>
      live.failure ? (Date.now() - live.failure.since) / 1000 : 0,
    )
  }

  recorder(route: string): (status: number, milliseconds: number) => void {
    const statuses = this.answered.get(route) ?? new Map<number, number>()
    this.answered.set(route, statuses)
    const durations = this.durations.labels(route)
    return (status, milliseconds) => {
      statuses.set(status, (statuses.get(status) ?? 0) + 1)
      durations.observe(milliseconds / 1000)
    }
  }
}
