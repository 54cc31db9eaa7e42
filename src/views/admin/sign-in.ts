// What someone sees who is not let in. It says nothing of the project.
import {html} from '../layout/html.js'
import {frame} from './frame.js'

const CLOSED = {
  'no-admin-key': 'These pages need an admin key, and this server has none. Set EXPERIMENT_ADMIN_KEYS and restart it.',
  'not-local':
    'With no admin key set, these pages open only at localhost or a loopback address, and not from another site.',
  'another-site': 'That form came from another site, so nothing was done.',
}

export function closedPage(why: keyof typeof CLOSED): string {
  return frame('Not allowed', html`<section class="card gate"><h1>Not allowed</h1><p>${CLOSED[why]}</p></section>`, {
    bare: true,
  })
}

export function signInPage(next: string, {refused = false} = {}): string {
  // prettier-ignore
  return frame('Sign in', html`<section class="card gate">
<h1>Sign in</h1>
<p class="soft">Experiments and their reports are for those who have an admin key.</p>
${refused && html`<p class="notice" role="alert">That is not an admin key. An API key opens no page.</p>`}
<form method="post" action="/admin/sign-in">
<input type="hidden" name="next" value="${next}">
<label>Admin key <input type="password" name="key" autocomplete="current-password" required autofocus></label>
<button>Sign in</button>
</form>
</section>`, {bare: true})
}
