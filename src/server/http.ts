import {isUtf8} from 'node:buffer'
import {hash} from 'node:crypto'
import type {IncomingMessage} from 'node:http'
import {UserError} from '../core/base/errors.js'
import {isMap} from '../core/base/json-value.js'
import {LIMITS} from '../core/base/limits.js'
import {parseExactJson, Written} from '../core/base/written.js'
import type {Access, Gate} from './access.js'
import type {Editor} from './admin/editor.js'
import type {EventWriter} from './store/event-writer.js'
import type {LiveProject} from './reload/live-project.js'
import type {Metrics} from './metrics.js'
import type {Request} from './request.js'
import type {Snapshot} from './snapshot.js'
import type {WatchedStore} from './store/watched-store.js'

export interface Answer {
  status: number
  body: string | Buffer | null
  headers: Record<string, string>
}

export interface Services {
  live: LiveProject
  gate: Gate
  writer: EventWriter
  store: WatchedStore
  metrics: Metrics
  draining: boolean
  /** Only under `ui`. */
  editing?: Editor | undefined
}

export interface Route {
  /** Its label in the metrics. */
  name: string
  methods: string[]
  access: Access
  /** The SDK calls it. The SDK has one key, an admin's, and may run in a page. */
  forSdk?: true
  answer(request: Request, snapshot: Snapshot, services: Services): Answer | Promise<Answer>
}

/** A refusal with a status of its own. Any other `UserError` is a 400. */
export class HttpError extends UserError {
  constructor(
    readonly status: number,
    message: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message)
  }
}

export const JSON_TYPE = 'application/json; charset=utf-8'

export function json(value: unknown, status = 200): Answer {
  return {status, body: JSON.stringify(value), headers: {'Content-Type': JSON_TYPE}}
}

export function text(body: string, type = 'text/plain; charset=utf-8', status = 200): Answer {
  return {status, body, headers: {'Content-Type': type, 'X-Content-Type-Options': 'nosniff'}}
}

/** JSON with an ETag, or 304 if the client has it already. */
export function tagged(request: Request, value: unknown): Answer {
  const body = JSON.stringify(value)
  return unlessCached(request, body, `"${hash('sha1', body, 'base64url')}"`)
}

export function unlessCached(request: Request, body: string | Buffer, tag: string): Answer {
  const unchanged = request.incoming.headers['if-none-match']?.includes(tag)
  return unchanged
    ? {status: 304, body: null, headers: {ETag: tag}}
    : {status: 200, body, headers: {'Content-Type': JSON_TYPE, ETag: tag}}
}

export function reasonOf({message, hint}: UserError): string {
  return hint ? `${message} ${hint}` : message
}

export function withHeaders(answer: Answer, headers: Record<string, string>): Answer {
  return {...answer, headers: {...answer.headers, ...headers}}
}

const waiting: (() => void)[] = []

/**
 * Puts work off until this turn's requests are read, so that they are evaluated together and answered together.
 * Under load, a system call between evaluations halves their speed.
 */
export function inTurn(work: () => void): void {
  if (waiting.push(work) === 1) setImmediate(() => waiting.splice(0).forEach((each) => each()))
}

function readBody(incoming: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): void => reject(new HttpError(413, 'The request is larger than 1 MiB, which is the limit.'))
    if (Number(incoming.headers['content-length']) > LIMITS.requestBytes) return tooLarge()
    const chunks: Buffer[] = []
    let size = 0
    incoming
      .on('data', (chunk: Buffer) => ((size += chunk.length) > LIMITS.requestBytes ? tooLarge() : chunks.push(chunk)))
      .on('end', () => inTurn(() => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks))))
      .on('error', () => reject(new HttpError(400, 'The request ended early.')))
  })
}

export function objectIn(value: unknown, what: string): Record<string, unknown> {
  if (isMap(value) && !(value instanceof Written)) return value
  throw new UserError(`${what} must be a JSON object.`)
}

export async function readJson(request: Request): Promise<Record<string, unknown>> {
  const body = await readBody(request.incoming)
  if (!isUtf8(body)) throw new UserError('The body is not UTF-8.')
  return objectIn(parseExactJson(body.toString().replace(/^\uFEFF/, '')), 'The body')
}

/** Gives what a look-up by name fails with the status 404. */
export function found<T>(lookUp: () => T): T {
  try {
    return lookUp()
  } catch (error) {
    throw error instanceof UserError ? new HttpError(404, reasonOf(error)) : error
  }
}
