import {type Context, Hono} from 'hono'
import {bodyLimit} from 'hono/body-limit'
import {deleteCookie, setCookie} from 'hono/cookie'
import {LIMITS} from '../../core/base/limits.js'
import {closedPage, signInPage} from '../../views/admin/sign-in.js'
import {PAGE_HEADERS} from '../access.js'
import type {Services} from '../http.js'
import {edits} from './edits.js'
import {pages} from './pages.js'
import {SESSION_COOKIE, SESSION_SECONDS} from './session.js'

/** Where to go after signing in: a page of this site, whatever was asked for. */
function returnAddress(wanted: string | null | undefined): string {
  const base = 'http://site.invalid'
  if (!wanted || !URL.canParse(wanted, base)) return '/admin'
  const {origin, pathname, search} = new URL(wanted, base)
  return origin === base && /^\/(?:admin|reports)(?:\/|$)/.test(pathname) ? pathname + search : '/admin'
}

/** The browser's own word comes first, since a proxy may have replaced the Host. */
function isFromAnotherSite({req}: Context): boolean {
  const [site, origin] = [req.header('sec-fetch-site'), req.header('origin')]
  if (site !== undefined) return site !== 'same-origin' && site !== 'none'
  return origin !== undefined && origin.replace(/^https?:\/\//, '') !== req.header('host')
}

const isBehindTls = ({req}: Context): boolean =>
  [req.header('origin'), req.header('x-forwarded-proto')].some((value) => value?.startsWith('https'))

/** Everything under /admin: the guard, signing in and out, and then the pages. */
export function adminApp(services: Services): Hono {
  const {gate, live, editing} = services
  const admits = (c: Context): boolean => gate.admits('page', {headers: c.req.header()}, live.current)
  const turnAway = (c: Context, next: string, status: 200 | 403): Response => {
    if (gate.hasAdminKeys) return c.html(signInPage(returnAddress(next)), status)
    return c.html(closedPage(gate.isGuarded(live.current) ? 'no-admin-key' : 'not-local'), 403)
  }

  const app = new Hono()
  app.use(async (c, next) => {
    await next()
    for (const [name, value] of Object.entries(PAGE_HEADERS)) c.header(name, value)
  })
  app.post('*', bodyLimit({maxSize: LIMITS.requestBytes}), async (c, next) =>
    isFromAnotherSite(c) ? c.html(closedPage('another-site'), 403) : next(),
  )
  app.get('/admin/sign-in', (c) => {
    const next = returnAddress(c.req.query('next'))
    return admits(c) ? c.redirect(next, 303) : turnAway(c, next, 200)
  })
  app.post('/admin/sign-in', async (c) => {
    const form = new URLSearchParams(await c.req.text())
    const next = returnAddress(form.get('next'))
    const session = gate.signIn(form.get('key')?.trim() ?? '')
    if (!session) return c.html(signInPage(next, {refused: true}), 403)
    // Lax, so that a link to a report in a chat or a mail opens it.
    setCookie(c, SESSION_COOKIE, session, {
      path: '/',
      httpOnly: true,
      sameSite: 'Lax',
      secure: isBehindTls(c),
      maxAge: SESSION_SECONDS,
    })
    return c.redirect(next, 303)
  })
  app.post('/admin/sign-out', (c) => {
    deleteCookie(c, SESSION_COOKIE, {path: '/', secure: isBehindTls(c)})
    return c.redirect('/admin/sign-in', 303)
  })
  app.use(async (c, next) => (admits(c) ? next() : turnAway(c, c.req.url.replace(/^\w+:\/\/[^/]*/, ''), 403)))
  if (editing) app.route('/', edits(editing))
  return app.route('/', pages(services))
}
