import {badge, type Html, html, page} from '../layout/html.js'
import {LIST_PATH, USER_PATH} from './links.js'
import {ADMIN_STYLE} from './style.js'

/** What every page says of the server. */
export interface Surroundings {
  environment?: string | undefined
  editing?: boolean | undefined
  canSignOut?: boolean | undefined
  reloadFailure?: string | undefined
  storeFailure?: string | undefined
}

export interface FrameOptions extends Surroundings {
  /** The path of the tab that the page is under. */
  tab?: string
  /** Leaves out the tabs, for someone who has not signed in. */
  bare?: boolean
}

const TABS = [
  [LIST_PATH, 'Experiments'],
  [USER_PATH, 'Preview a user'],
]

const MARK = html`<svg width="20" height="20" aria-hidden="true"><rect y="8" width="9" height="12" rx="2" fill="var(--series-0)"/><rect x="11" width="9" height="20" rx="2" fill="var(--accent)"/></svg>`

function alert(title: string, effect: string, cause: string | undefined): Html | false {
  return (
    cause !== undefined &&
    html`<section class="box bad" role="alert"><h2>${title}</h2><p>${effect}</p><pre>${cause}</pre></section>`
  )
}

/** The page around a body. */
export function frame(title: string, body: Html, options: FrameOptions = {}): string {
  const {environment, editing, reloadFailure, storeFailure, tab, bare} = options
  const tabs = TABS.map(
    ([path, name]) => html`<a href="${path}"${path === tab && html` aria-current="page"`}>${name}</a>`,
  )
  const marks = [
    environment !== undefined && badge(`Environment: ${environment}`),
    editing && badge('Edits your files', 'caution'),
    options.canSignOut &&
      html`<form method="post" action="/admin/sign-out"><button class="quiet">Sign out</button></form>`,
  ]
  const alerts = [
    alert(
      'The files do not load',
      'Users still get the last project that did, and that is the one shown here.',
      reloadFailure,
    ),
    alert(
      'The store is failing',
      'Assignment goes on, but events may be refused and results may be out of date.',
      storeFailure,
    ),
  ]
  return page(
    `${title} · experiment`,
    html`<a class="skip" href="#main">Skip to the content</a><header class="top"><span class="brand">${MARK}experiment</span>${!bare && html`<nav aria-label="Pages">${tabs}</nav>`}<span class="end">${marks}</span></header><main id="main" tabindex="-1">${alerts}${body}</main>`,
    ADMIN_STYLE,
  )
}
