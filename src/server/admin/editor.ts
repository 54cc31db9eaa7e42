import {randomUUID, timingSafeEqual} from 'node:crypto'
import {
  declareWinner,
  parseTraffic,
  pauseExperiment,
  rampExperiment,
  startExperiment,
  type Transition,
} from '../../authoring/steps/lifecycle.js'
import {type ShownStep, showStep} from '../../authoring/steps/shown-step.js'
import {UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import {findWithHistory} from '../../core/model/queries.js'
import type {LoadOptions} from '../../project/load.js'
import type {LiveProject} from '../reload/live-project.js'

/** What a button asks for. */
export type Order = Record<'step' | 'experiment' | 'seen' | 'traffic' | 'variant', string>

const RESULTS_KEPT = 100

/** Takes steps for `ui`, one at a time, and remembers what they did. */
export class Editor {
  /** In every form. It is no cookie, since a browser would send that to every other port of this machine too. */
  readonly token: string = randomUUID()
  readonly results = new Map<string, ShownStep>()
  private last: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly location: string,
    private readonly options: LoadOptions,
    private readonly live: LiveProject,
  ) {}

  issued(token: string): boolean {
    const [given, own] = [Buffer.from(token), Buffer.from(this.token)]
    return given.length === own.length && timingSafeEqual(given, own)
  }

  /** Gives the key of the result. Taken or refused, the next page shows the files as they are. */
  take(order: Order): Promise<string> {
    const taken = this.last.then(() => this.record(order).finally(() => this.live.reload()))
    this.last = taken.catch(() => {})
    return taken
  }

  private async record(order: Order): Promise<string> {
    const {project} = this.live.current
    const key = randomUUID()
    this.results.set(key, await showStep(findWithHistory(project, order.experiment), project, () => this.run(order)))
    if (this.results.size > RESULTS_KEPT) this.results.delete(this.results.keys().next().value!)
    return key
  }

  private run({step, experiment, seen, traffic, variant}: Order): Promise<Transition> {
    const options = {...this.options, seen}
    switch (step) {
      case 'start':
        return startExperiment(this.location, experiment, {
          ...options,
          traffic: traffic === '' ? undefined : parseTraffic(traffic),
        })
      case 'ramp':
        return rampExperiment(this.location, experiment, parseTraffic(traffic), options)
      case 'pause':
        return pauseExperiment(this.location, experiment, options)
      case 'winner':
        return declareWinner(this.location, experiment, variant, options)
      default:
        throw new UserError(`There is no step ${quote(step)}.`)
    }
  }
}
