import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {load} from './load.js'
import {atLeast, ENV, EXPERIMENT, here, median, roundsOr, show, whole, write} from './measure.js'

// Short turns, each compared with the bare server's just before it, so that other work on the machine slows both alike.
const SECONDS = 0.5
const ROUNDS = roundsOr(11)
const RELOADING_SECONDS = 6

const PROJECT = {
  'experiment.yaml': 'server: {url: /split, cache_max_age: 600}\n',
  'controls.yaml': '- {name: Chat, type: bool, fallback: false}\n- {name: PageSize, type: int, fallback: 25}\n',
  'rules.yaml': `- {ID: holdback, when: '(and (= locale "pt-PT") (in-sample-group "chat" 5 user-id))', Config: {Chat: false}}
- {ID: launch, when: '(= locale "pt-PT")', Config: {Chat: true}}
`,
  'experiments/banner.yaml':
    'variants: [{name: control, params: {color: gray}}, {name: blue, params: {color: blue}}]\n',
  'experiments/menu order.yaml': 'runtime: rocketbucket\nvariants: [control, sorted]\n',
}

const bodyFor = (n) => `{"user":"${n}","context":{"locale":"pt-PT"}}`
const ROUTES = {
  '/split': {
    request: (n) => `GET /split?user_id=${n} HTTP/1.1\r\nHost: localhost\r\n\r\n`,
    goal: 0.75,
    sample: ['/split?user_id=1'],
  },
  '/v1/config': {
    request: (n) =>
      `POST /v1/config HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${bodyFor(n).length}\r\n\r\n${bodyFor(n)}`,
    goal: 0.6,
    sample: ['/v1/config', {method: 'POST', body: bodyFor(1)}],
  },
}

async function withServer(args, cwd, work) {
  const child = spawn(process.execPath, args, {cwd, env: ENV, stdio: ['ignore', 'ignore', 'pipe']})
  const server = {child, log: ''}
  child.stderr.on('data', (text) => (server.log += text))
  try {
    await once(child.stderr, 'data')
    return await work({...server, port: Number(/:(\d+)/.exec(server.log)[1]), log: () => server.log})
  } finally {
    child.kill()
    await once(child, 'exit')
  }
}

export default async function (folder) {
  write(folder, PROJECT)
  await withServer([EXPERIMENT, 'serve', '--port', '0'], folder, async (ours) => {
    for (const [name, {request, sample, goal}] of Object.entries(ROUTES)) {
      const body = await (await fetch(`http://127.0.0.1:${ours.port}${sample[0]}`, sample[1])).text()
      await withServer([here('peers/bare-server.cjs'), body], folder, async (bare) => {
        const runs = [[], []]
        for (let round = 0; round < ROUNDS; round++) {
          for (const [i, {port}] of [bare, ours].entries()) runs[i].push(await load(port, request, SECONDS))
        }
        const [theirs, own] = runs.map((each) => ({
          rate: median(each.map(({rate}) => rate)),
          p99: median(each.map(({p99}) => p99)),
        }))
        const ratio = median(runs[1].map(({rate}, round) => rate / runs[0][round].rate))
        if (runs.flat().some(({failed}) => failed > 0)) throw new Error(`Requests to ${name} failed.`)
        show(`bare node:http, as ${name}`, `${whole(theirs.rate)} requests/s, p99 ${theirs.p99.toFixed(1)} ms`)
        show(
          name,
          `${whole(own.rate)} requests/s, p99 ${own.p99.toFixed(1)} ms, ${ratio.toFixed(2)} x`,
          atLeast(ratio, goal),
        )
      })
    }

    let edits = 0
    const editing = setInterval(
      () =>
        write(folder, {
          'controls.yaml': `${PROJECT['controls.yaml']}- {name: Edit, type: int, fallback: ${edits++}}\n`,
        }),
      600,
    )
    const {answered, failed} = await load(ours.port, ROUTES['/v1/config'].request, RELOADING_SECONDS)
    clearInterval(editing)
    const reloads = ours.log().match(/Reloaded/g)?.length ?? 0
    show('reloading under load', `${reloads} reloads, ${whole(answered)} requests, ${failed} dropped`, [
      'none dropped',
      failed === 0 && reloads > 0,
    ])
  })
}
