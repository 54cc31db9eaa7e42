import {hash, timingSafeEqual} from 'node:crypto'
import type {IncomingMessage} from 'node:http'
import type {Project} from '../core/model/project.js'
import {CONTENT_POLICY} from '../views/layout/html.js'
import {openSession, sessionHolds} from './admin/session.js'
import {perSnapshot, type Snapshot} from './snapshot.js'

/** `client` keys ship inside apps, so `admin` routes do not accept them. A `page` is an admin's too, and where no key guards it no other site may reach it. */
export type Access = 'open' | 'client' | 'admin' | 'page'

type Caller = Pick<IncomingMessage, 'headers'>

/** A page runs no script, sends forms only here, and is neither framed nor kept. */
export const PAGE_HEADERS = {
  'Content-Security-Policy': `${CONTENT_POLICY}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
  'X-Frame-Options': 'DENY',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-store',
}

const digest = (key: string): Buffer => hash('sha256', key, 'buffer')

export function parseKeys(list = ''): string[] {
  return list.split(/[\s,]+/).filter(Boolean)
}

function isLoopback(host: string): boolean {
  return /^(?:localhost|(?:::ffff:)?127(?:\.\d{1,3}){3}|::1)$/i.test(host)
}

/** Empty if it is no URL, as the origin `null` is not. */
const hostnameOf = (url: string): string => (URL.canParse(url) ? new URL(url).hostname.replace(/^\[|\]$/g, '') : '')

/** Whether it names this machine, which a site that points its own name here does not, and comes from no other site. */
export function isLocal({headers}: Caller): boolean {
  const own = `http://${headers.host ?? ''}`
  // Another site may link to a page, since it cannot read what the link opens.
  const embedded = /-site$/.test(headers['sec-fetch-site'] ?? '') && headers['sec-fetch-dest'] !== 'document'
  return isLoopback(hostnameOf(own)) && (headers.origin ?? own) === own && !embedded
}

/** Digests have one length, and every key is tried, so the time taken tells nothing about any of them. */
function matching(text: string, keys: Buffer[]): Buffer | undefined {
  const given = digest(text)
  return keys.filter((key) => timingSafeEqual(key, given))[0]
}

function holdsOneOf({headers}: Caller, keys: Buffer[]): boolean {
  const given = String(headers['x-api-key'] ?? /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '')
  return matching(given, keys) !== undefined
}

export class Gate {
  private readonly adminKeys: Buffer[]
  private readonly clientKeys: (snapshot: Snapshot) => Buffer[]

  constructor(
    private readonly host: string,
    private readonly keys: {client: string[]; admin: string[]},
    /** Under `ui`, whoever is at this machine needs no key for a page. */
    private readonly trustsLocal = false,
  ) {
    this.adminKeys = keys.admin.map(digest)
    this.clientKeys = perSnapshot(({project}) =>
      [...keys.client, ...(project.settings.server?.apiKeys ?? [])].map(digest),
    )
  }

  isExposed(snapshot: Snapshot): boolean {
    return !isLoopback(this.host) && this.clientKeys(snapshot).length === 0
  }

  /** Whether going from one project to the next would open the routes that keys guard now. */
  wouldOpen(current: Project, next: Project): boolean {
    const hasKeys = ({settings}: Project): boolean => Boolean(settings.server?.apiKeys.length)
    return this.keys.client.length === 0 && hasKeys(current) && !hasKeys(next)
  }

  /** Whether a page may read what admins may. With no key to ask for, any site could, so only a local one does. */
  sharesWith(origin = ''): boolean {
    return this.adminKeys.length > 0 || isLoopback(hostnameOf(origin))
  }

  get hasAdminKeys(): boolean {
    return this.adminKeys.length > 0
  }

  /** Whether what is an admin's takes a key. */
  isGuarded(snapshot: Snapshot): boolean {
    return this.clientKeys(snapshot).length > 0 || this.hasAdminKeys || !isLoopback(this.host)
  }

  /** A session for a browser to keep, if this is an admin key. */
  signIn(key: string): string | undefined {
    const known = matching(key, this.adminKeys)
    return known && openSession(known)
  }

  isSignedIn({headers}: Caller): boolean {
    return sessionHolds(headers.cookie, this.adminKeys)
  }

  isAdmin(request: Caller): boolean {
    return holdsOneOf(request, this.adminKeys)
  }

  admits(access: Access, request: Caller, snapshot: Snapshot): boolean {
    if (access === 'open') return true
    const clientKeys = this.clientKeys(snapshot)
    if (access === 'client') return clientKeys.length === 0 || holdsOneOf(request, clientKeys)
    const guarded = this.isGuarded(snapshot)
    if (access === 'page' && (this.trustsLocal || !guarded)) return isLocal(request)
    return !guarded || this.isAdmin(request) || this.isSignedIn(request)
  }
}
