import {Experiments, type ExperimentsOptions} from './in-process/experiments.js'
import type {Names} from './shared/reader.js'

/** Evaluates a bundle in process. It can be read at once, and never throws. */
export function createExperiments<N extends Names = Names>(options?: ExperimentsOptions): Experiments<N> {
  return new Experiments(options ?? {})
}

export type {CustomOperator, CustomOperators} from '../core/model/operator.js'
export type {Experiments, ExperimentsOptions} from './in-process/experiments.js'
export type {ExperimentUser, UserPayload} from './in-process/user.js'
export type {Value} from './shared/payload.js'
export type {ExperimentEvent, Names, Overrides} from './shared/reader.js'
export type {ClientStorage} from './shared/storage.js'
