import {once} from 'node:events'
import {createServer} from 'node:http'
import {describe, expect, it, onTestFinished} from 'vitest'
import {assign} from '../../src/index.js'
import {newPage, noBrowser} from '../support/browser.js'
import {cli} from '../support/cli.js'
import {generated, VARIED} from '../support/generated.js'
import {read} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

/** Opens a page that runs the script, under a policy that allows only its own files and requests to `api`. */
async function open(root, script, api = '') {
  const files = {
    '/': '<!doctype html><script type="module" src="/app.js"></script><a href="/next">Buy</a>',
    '/next': '<!doctype html><h1>Thanks</h1>',
    '/flags.js': read(root, 'flags/index.js'),
    '/app.js': `import {createClient, createExperiments} from '/flags.js'
      const show = (value) => document.body.append(Object.assign(document.createElement('pre'), {textContent: JSON.stringify(value)}))
      ${script}`,
  }
  const site = createServer(({url}, response) => {
    response.setHeader('Content-Type', url.endsWith('.js') ? 'text/javascript' : 'text/html')
    response.setHeader('Content-Security-Policy', `default-src 'self' ${api}`)
    response.end(files[url])
  }).listen(0, '127.0.0.1')
  await once(site, 'listening')
  onTestFinished(() => void site.close())
  const page = await newPage()
  await page.goto(`http://127.0.0.1:${site.address().port}/`)
  return {page, shown: JSON.parse(await page.textContent('pre'))}
}

describe.skipIf(noBrowser)('the generated module, in a browser with no unsafe-eval', () => {
  it('assigns as assign does', async () => {
    const {root, project} = await generated(VARIED)
    const ids = ['zoë', '😀', 'x'.repeat(200), ...Array.from({length: 200}, (_, i) => String(i))]
    const context = {plan: 'pro', seats: 4}
    const {shown} = await open(
      root,
      `let refusal
      try { eval('1') } catch (error) { refusal = error.name }
      const experiments = createExperiments()
      show({refusal, payloads: ${JSON.stringify(ids)}.map((id) => experiments.for(id, ${JSON.stringify(context)}).payload())})`,
    )
    expect(shown).toEqual({refusal: 'EvalError', payloads: ids.map((id) => assign(project, id, context))})
  })

  it.each([
    ['SDK', "const user = createExperiments(options).for('42')"],
    ['client', "const user = createClient({...options, user: '42'}); await user.ready()"],
  ])('stores a goal that the %s tracks on the click of a link', async (_, start) => {
    const {root, project} = await generated(VARIED)
    const {url} = await serve(root)
    // No timer sends in time, and the next page has no script, so only leaving can deliver the events.
    const {page, shown} = await open(
      root,
      `const options = {url: '${url}', flushMs: 600_000}
      ${start}
      user.expose('banner')
      document.querySelector('a').addEventListener('click', () => user.track('purchase', {experiment: 'banner'}))
      show(user.variant('banner'))`,
      url,
    )
    await page.click('a')
    await page.waitForSelector('h1')
    const name = assign(project, '42').experiments.banner.variant
    expect(shown).toBe(name)
    await eventually(() =>
      expect(cli(root, 'report banner --json').json().variations).toContainEqual(
        expect.objectContaining({variation_pk: name, total_participant_count: 1, total_completion_count: 1}),
      ),
    )
  })
})
