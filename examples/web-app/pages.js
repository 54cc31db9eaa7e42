const escape = (text) => String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)

const page = (body) => `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Slow Roast</title>
<style>
  :root { color-scheme: light dark; --accent: light-dark(#9a4a1c, #f0a868); --card: light-dark(#fff, #2b231e) }
  body { margin: 0; min-height: 100vh; display: grid; place-items: center; font: 1.05rem/1.55 system-ui, sans-serif;
    background: light-dark(#f6eee4, #1b1613); color: light-dark(#33261d, #f3e9df) }
  main { max-width: 28rem; margin: 1rem; padding: clamp(1.5rem, 6vw, 3rem); border-radius: 1.25rem;
    background: var(--card); box-shadow: 0 1rem 3rem #0002 }
  header { color: var(--accent); font-size: .8rem; font-weight: 700; letter-spacing: .16em; text-transform: uppercase }
  h1 { margin: .6rem 0 1rem; font: 700 2.4rem/1.1 Georgia, serif; text-wrap: balance }
  button { width: 100%; margin-top: .75rem; padding: .9rem; border: 0; border-radius: .7rem; cursor: pointer;
    font: inherit; font-weight: 600; background: var(--accent); color: var(--card) }
  footer { margin-top: 1.75rem; font-size: .85rem }
  a { color: var(--accent) }
</style>
<main><header>Slow Roast</header>${body}</main>
</html>`

export const offerPage = ({headline, button, giftNote, variant}) =>
  page(`
  <h1>${escape(headline)}</h1>
  <p>We roast on Monday and post on Tuesday. Skip a month, or stop, whenever you like.</p>
  ${giftNote ? '<p>New: send it as a gift, with a handwritten note.</p>' : ''}
  <form method="post" action="/subscribe"><button>${escape(button)}</button></form>
  <footer>
    Your variant is <b>${escape(variant ?? 'none')}</b>. Visit as
    ${['1', '2', '3', 'staff'].map((id) => `<a href="/?visitor=${id}">${id}</a>`).join(', ')}.
  </footer>`)

export const thanksPage = () => page('<h1>Thank you</h1><p>Your goal was tracked. <a href="/">Back to the shop</a></p>')
