import {expect, test} from 'vitest'
import {ADMIN_KEY, API_KEY, ask, BANNER, SHOP, ui} from '../../support/admin.js'
import {cli} from '../../support/cli.js'
import {folder, read, write} from '../../support/projects.js'

/** Draws the page, and gives a way to send its forms. */
async function draw(url) {
  const {body} = await ask(`${url}/admin/experiments/banner`)
  const [token, seen] = ['token', 'seen'].map((name) => new RegExp(`name="${name}" value="(.*?)"`).exec(body)![1])
  return (fields, headers: object = {origin: url}) =>
    ask(`${url}/admin/edits`, headers, {experiment: 'banner', token, seen, ...fields})
}

test('another Origin or Host can neither edit nor read, and no edit goes without the token', async () => {
  const root = folder(SHOP)
  const url = await ui(root)
  const send = await draw(url)
  const rebound = `other.test:${new URL(url).port}`
  const routes = [
    '/admin',
    '/reports/banner',
    '/v1/reports/banner',
    '/v1/bundle',
    '/all',
    '/?user_id=7',
    '/status',
    '/metrics',
  ]
  for (const headers of [
    {origin: 'http://other.test'},
    {origin: 'http://127.0.0.1:1'},
    {origin: 'null'},
    {host: rebound},
    {host: rebound, origin: `http://${rebound}`, 'sec-fetch-site': 'same-origin'},
    {'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script'},
  ]) {
    expect((await send({step: 'pause'}, headers)).status).toBe(403)
    for (const route of routes) expect([route, (await ask(url + route, headers)).status]).toEqual([route, 403])
  }
  for (const token of ['', 'x'.repeat(36)]) expect((await send({step: 'pause', token})).status).toBe(403)
  expect(read(root, BANNER)).toBe(SHOP[BANNER])
})

test('a senseless step and a stale page are refused, and of two edits from one page only one is made', async () => {
  const root = folder(SHOP)
  const url = await ui(root)
  const stale = await draw(url)
  expect(await stale({step: 'ramp', traffic: '150'})).toMatchObject({
    status: 422,
    body: expect.stringContaining('from 0 to 100'),
  })
  expect((await stale({step: 'winner', variant: '<b>'})).body).toContain('has no variant &quot;&lt;b&gt;')
  const byHand = `${SHOP[BANNER]}# Mine\n`
  write(root, {[BANNER]: byHand})
  expect(await stale({step: 'pause'})).toMatchObject({status: 409, body: expect.stringContaining('has changed')})
  expect((await stale({step: 'pause', seen: ''})).status).toBe(409)
  expect(read(root, BANNER)).toBe(byHand)

  const fresh = await draw(url)
  const answers = await Promise.all(['20', '30'].map((traffic) => fresh({step: 'ramp', traffic})))
  expect(answers.map(({status}) => status).sort()).toEqual([303, 409])
  expect(read(root, BANNER)).toBe(byHand.replace('10', answers[0].status === 303 ? '20' : '30'))
})

test('it starts and pauses in the chosen environment, whatever keys are set', async () => {
  const files = {
    'experiment.yaml': `environments: [production, staging]\nserver: {api_keys: [${API_KEY}]}\n`,
    [BANNER]: 'status: draft\nvariants: [control, blue]\n',
  }
  const [root, twin] = [folder(files), folder(files)]
  const url = await ui(root, {args: ['--env', 'staging'], env: {EXPERIMENT_ADMIN_KEYS: ADMIN_KEY}})
  expect((await ask(`${url}/reports/banner`)).status).toBe(200)
  for (const [fields, command] of [
    [{step: 'start', traffic: '5'}, 'start banner --traffic 5'],
    [{step: 'pause'}, 'pause banner'],
  ]) {
    expect((await (await draw(url))(fields)).status).toBe(303)
    expect(cli(twin, `${command} --env staging`).status).toBe(0)
    expect(read(root, BANNER)).toBe(read(twin, BANNER))
  }
})
