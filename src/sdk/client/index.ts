import type {Names} from '../shared/reader.js'
import {type ClientOptions, ExperimentClient} from './client.js'

/** Starts a client for one user. It can be read at once. */
export function createClient<N extends Names = Names>(options: ClientOptions): ExperimentClient<N> {
  return new ExperimentClient(options)
}

export type {Change, ChangeType} from './changes.js'
export type {ClientOptions, ExperimentClient} from './client.js'
export type {Names, Overrides} from '../shared/reader.js'
export type {ExperimentState, Payload, Value} from '../shared/payload.js'
export type {ClientStorage} from '../shared/storage.js'
