// A shop of one page. Generate ./flags first, with `experiment gen-sdk flags`.
import {randomUUID} from 'node:crypto'
import {createServer} from 'node:http'
import {createExperiments} from './flags/index.js'
import {offerPage, thanksPage} from './pages.js'

// With no EXPERIMENT_URL, the built-in bundle answers, and events are only printed.
const experiments = createExperiments({
  url: process.env.EXPERIMENT_URL,
  apiKey: process.env.EXPERIMENT_API_KEY,
  onEvent: (event) => console.log(JSON.stringify(event)),
  onError: console.error,
})

/** `?visitor=ID` lets you look at the shop as someone else. */
function visitorOf(request, query) {
  const ids = [query.get('visitor'), /(?:^|; )visitor=([^;]*)/.exec(request.headers.cookie ?? '')?.[1]]
  return ids.find((id) => id && /^[\w-]{1,64}$/.test(id)) ?? randomUUID()
}

const server = createServer((request, response) => {
  const [path, query] = request.url.split('?')
  const visitor = visitorOf(request, new URLSearchParams(query))
  const user = experiments.for(visitor)
  const send = (page) =>
    response
      .writeHead(200, {
        'Content-Type': 'text/html; charset=utf-8',
        'Cache-Control': 'no-store',
        'Set-Cookie': `visitor=${visitor}; Max-Age=31536000; HttpOnly; SameSite=Lax`,
      })
      .end(page)

  if (request.method === 'GET' && path === '/') {
    user.expose('offer')
    send(
      offerPage({
        headline: user.param('offer', 'headline', 'Fresh coffee'),
        button: user.param('offer', 'button', 'Subscribe'),
        giftNote: user.control('ShowGiftNote', false),
        variant: user.variant('offer'),
      }),
    )
  } else if (request.method === 'POST' && path === '/subscribe') {
    user.track('subscribe')
    send(thanksPage())
  } else {
    response.writeHead(404).end('Not found')
  }
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () =>
  console.error(`The shop is at http://127.0.0.1:${server.address().port}`),
)

// Waiting events are sent before the process ends.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => experiments.close().then(() => process.exit()))
