import {hash, timingSafeEqual} from 'node:crypto'
import type {IncomingMessage} from 'node:http'
import type {Project} from '../core/model/project.js'
import {perSnapshot, type Snapshot} from './snapshot.js'

/** `client` keys ship inside apps, so `admin` routes do not accept them. */
export type Access = 'open' | 'client' | 'admin'

const digest = (key: string): Buffer => hash('sha256', key, 'buffer')

export function parseKeys(list = ''): string[] {
  return list.split(/[\s,]+/).filter(Boolean)
}

function isLoopback(host: string): boolean {
  return /^(?:localhost|(?:::ffff:)?127(?:\.\d{1,3}){3}|::1)$/i.test(host)
}

/** Digests have one length, and every key is tried, so the time taken tells nothing about any of them. */
function holdsOneOf({headers}: IncomingMessage, keys: Buffer[]): boolean {
  const given = digest(String(headers['x-api-key'] ?? /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ?? ''))
  return keys.filter((key) => timingSafeEqual(key, given)).length > 0
}

export class Gate {
  private readonly adminKeys: Buffer[]
  private readonly clientKeys: (snapshot: Snapshot) => Buffer[]

  constructor(
    private readonly host: string,
    private readonly keys: {client: string[]; admin: string[]},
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
    const host = URL.canParse(origin) ? new URL(origin).hostname.replace(/^\[|\]$/g, '') : ''
    return this.adminKeys.length > 0 || isLoopback(host)
  }

  isAdmin(request: IncomingMessage): boolean {
    return holdsOneOf(request, this.adminKeys)
  }

  admits(access: Access, request: IncomingMessage, snapshot: Snapshot): boolean {
    if (access === 'open') return true
    const clientKeys = this.clientKeys(snapshot)
    if (access === 'client') return clientKeys.length === 0 || holdsOneOf(request, clientKeys)
    const guarded = clientKeys.length > 0 || this.adminKeys.length > 0 || !isLoopback(this.host)
    return !guarded || this.isAdmin(request)
  }
}
