// What someone sees who is not let in. It says nothing of the project.
import {html, page} from '../layout/html.js'

const CLOSED = {
  'no-admin-key': 'These pages need an admin key, and this server has none. Set EXPERIMENT_ADMIN_KEYS and restart it.',
  'not-local': 'With no admin key set, these pages open only at localhost or a loopback address, and not from another site.',
  'another-site': 'That form came from another site, so nothing was done.',
}

export function closedPage(why: keyof typeof CLOSED): string {
  return page('Not allowed', html`<main class="card gate"><h1>Not allowed</h1><p>${CLOSED[why]}</p></main>`)
}

export function signInPage(next: string, {refused = false} = {}): string {
  // prettier-ignore
  return page('Sign in', html`<main class="card gate">
<h1>Sign in</h1>
<p class="soft">Experiments and their reports are for those who have an admin key.</p>
${refused && html`<p class="notice" role="alert">That is not an admin key. An API key opens no page.</p>`}
<form method="post" action="/admin/sign-in">
<input type="hidden" name="next" value="${next}">
<label>Admin key <input type="password" name="key" autocomplete="current-password" required autofocus></label>
<button>Sign in</button>
</form>
</main>`)
}
