import type {IncomingMessage} from 'node:http'
import {parse as parseCookies} from 'hono/utils/cookie'
import {UserError} from '../core/base/errors.js'

/** What the routes read of a request. Each part is parsed only when it is asked for. */
export class Request {
  /** Still escaped, and with no slash at its end: the root is empty. */
  readonly path: string
  /** What the route's pattern captured, still escaped. */
  captured = ''
  /** With its question mark. */
  readonly search: string
  private parsed: URLSearchParams | undefined

  constructor(readonly incoming: IncomingMessage) {
    const url = incoming.url ?? ''
    const mark = url.indexOf('?')
    const path = mark < 0 ? url : url.slice(0, mark)
    this.path = path.endsWith('/') ? path.slice(0, -1) : path
    this.search = mark < 0 ? '' : url.slice(mark)
  }

  /** The experiment or flag that the path names. */
  get name(): string {
    try {
      return decodeURIComponent(this.captured)
    } catch {
      throw new UserError('The path is not properly URL-encoded.')
    }
  }

  get parameters(): URLSearchParams {
    return (this.parsed ??= new URLSearchParams(this.search))
  }

  query(name: string): string | undefined {
    return this.parameters.get(name) ?? undefined
  }

  cookie(name: string): string | undefined {
    return parseCookies(this.incoming.headers.cookie ?? '', name)[name]
  }
}
