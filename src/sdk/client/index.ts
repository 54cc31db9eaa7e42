import {type ClientOptions, ExperimentClient} from './client.js'

/** Starts a client for one user. It can be read at once. */
export function createClient(options: ClientOptions): ExperimentClient {
  return new ExperimentClient(options)
}

export type {Change, ChangeType} from './changes.js'
export type {ClientOptions, ExperimentClient, Overrides} from './client.js'
export type {ExperimentState, Payload, Value} from './payload.js'
export type {ClientStorage} from './storage.js'
