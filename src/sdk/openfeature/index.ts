// OpenFeature's `Provider` is met by shape, so that neither the code nor its types import a package.
import {messageOf, UserError} from '../../core/base/errors.js'
import {parseId} from '../../core/base/written.js'
import type {Assigner} from '../../core/engine/assign.js'
import {type Evaluation, evaluateFlags, type Flag, flagsOf, noSuchFlag} from '../../core/engine/answers/open-feature.js'
import {createExperiments, type Experiments, type ExperimentsOptions} from '../index.js'
import {currentAssigner} from '../internal.js'
import {type Report, reporter} from '../shared/report.js'

/** `targetingKey` is the user, and the rest are attributes. */
type EvaluationContext = Readonly<Record<string, unknown>>

interface Resolution<T> {
  value: T
  reason: Evaluation['reason']
  variant?: string
  flagMetadata: Record<string, string>
}

/** OpenFeature takes the `code` of a rejection for the error code, and gives the default. */
function failure(code: string, message: string): Error {
  return Object.assign(new Error(message), {code})
}

function idIn(targetingKey: unknown): string {
  try {
    return parseId(targetingKey)
  } catch (error) {
    throw failure(targetingKey ? 'INVALID_CONTEXT' : 'TARGETING_KEY_MISSING', messageOf(error))
  }
}

/** An in-process provider for `@openfeature/server-sdk`, which answers as the OFREP route does. */
export class ExperimentProvider {
  readonly metadata = {name: 'experiment-ops'}
  readonly runsOn = 'server'
  private experiments: Experiments | undefined
  private readonly flags = new WeakMap<Assigner, Map<string, Flag>>()
  private readonly report: Report

  constructor(private readonly options: ExperimentsOptions = {}) {
    this.report = reporter(options.onError)
  }

  /** Never rejects: OpenFeature would go on showing an error after a later fetch had succeeded. */
  async initialize(): Promise<void> {
    this.experiments ??= createExperiments(this.options)
    if (!currentAssigner(this.experiments)) await this.experiments.ready()
  }

  async onClose(): Promise<void> {
    const {experiments} = this
    this.experiments = undefined
    await experiments?.close()
  }

  resolveBooleanEvaluation(key: string, otherwise: boolean, context: EvaluationContext): Promise<Resolution<boolean>> {
    return new Promise((resolve) => resolve(this.evaluate('boolean', key, otherwise, context)))
  }

  resolveStringEvaluation(key: string, otherwise: string, context: EvaluationContext): Promise<Resolution<string>> {
    return new Promise((resolve) => resolve(this.evaluate('string', key, otherwise, context)))
  }

  resolveNumberEvaluation(key: string, otherwise: number, context: EvaluationContext): Promise<Resolution<number>> {
    return new Promise((resolve) => resolve(this.evaluate('number', key, otherwise, context)))
  }

  resolveObjectEvaluation<T>(key: string, otherwise: T, context: EvaluationContext): Promise<Resolution<T>> {
    return new Promise((resolve) => resolve(this.evaluate('object', key, otherwise, context)))
  }

  /** The event `exposure` records that the user saw `details.experiment`. */
  track(event: string, context: EvaluationContext = {}, details: {value?: number; experiment?: unknown} = {}): void {
    const {targetingKey, ...attributes} = context
    const {value, experiment} = details
    try {
      if (!this.experiments) throw new UserError('The provider is not running.')
      if (typeof experiment !== 'string' && (event === 'exposure' || experiment !== undefined))
        throw new UserError('Its "experiment" must be the name of one.')
      const user = this.experiments.for(idIn(targetingKey), attributes)
      if (event === 'exposure') user.expose(experiment!)
      else user.track(event, {value, experiment})
    } catch (error) {
      this.report(new Error(`The event "${event}" was dropped. ${messageOf(error)}`))
    }
  }

  private evaluate<T>(type: string, key: string, otherwise: T, context: EvaluationContext = {}): Resolution<T> {
    const assigner = this.experiments && currentAssigner(this.experiments)
    if (!assigner) throw failure('PROVIDER_NOT_READY', 'There is no good bundle yet.')
    const {targetingKey, ...attributes} = context
    const id = idIn(targetingKey)
    if (!this.flags.has(assigner)) this.flags.set(assigner, flagsOf(assigner))
    const flag = this.flags.get(assigner)!.get(key)
    if (!flag) throw failure('FLAG_NOT_FOUND', noSuchFlag(key))

    const misfits: string[] = []
    assigner.load([{id, context: assigner.contexts.read(attributes, (misfit) => misfits.push(misfit))}])
    const result = evaluateFlags([[key, flag]], assigner)[0]!
    for (const misfit of misfits) this.report(new UserError(misfit))
    if ('errorCode' in result) {
      this.report(new UserError(result.errorDetails))
      throw failure(result.errorCode, result.errorDetails)
    }
    const {value, reason, variant, metadata} = result
    if (value !== undefined && typeof value !== type)
      throw failure('TYPE_MISMATCH', `The value of "${key}" is of the type ${typeof value}, not ${type}.`)
    return {
      value: (value as T | undefined) ?? otherwise,
      reason,
      ...(variant !== undefined && {variant}),
      flagMetadata: misfits.length > 0 ? {...metadata, warnings: misfits.join(' ')} : metadata,
    }
  }
}
