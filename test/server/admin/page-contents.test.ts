import {existsSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {experimentLink} from '../../../src/views/admin/links.js'
import {newPage, noBrowser} from '../../support/browser.js'
import {folder, write} from '../../support/projects.js'
import {eventually, serve} from '../../support/server.js'

const HOSTILE = `"'></textarea><img src=x onerror=alert(1)>`
const NAMES = ['a b.c', '..', '50% off?#', '%2F', HOSTILE.replace('/', '')]

const hostileProject = () =>
  folder({
    'experiments/shop.json': JSON.stringify({
      namespace: 'shop',
      description: HOSTILE,
      segments: 10,
      history: [{add: 'x.y z', segments: 10, variants: ['a', 'b']}],
    }),
    ...Object.fromEntries(
      NAMES.map((name, i) => [
        `experiments/e${i}.json`,
        JSON.stringify({
          name,
          description: HOSTILE,
          variants: [{name: 'control'}, {name: HOSTILE, params: {[HOSTILE]: HOSTILE}}],
        }),
      ]),
    ),
  })

describe('the admin pages', () => {
  it("keep users' text as text, and give every name a page of its own", async () => {
    const root = hostileProject()
    const server = await serve(root)
    const read = async (route) => {
      const response = await server.get(route)
      const page = await response.text()
      expect([route, response.status]).toEqual([route, 200])
      expect(page).not.toContain('<img')
      return page
    }
    const list = await read('/admin')
    for (const name of [...NAMES, 'shop/x.y z']) {
      expect(list).toContain(`href="${experimentLink(name).replaceAll("'", '&#39;')}"`)
      const page = await read(experimentLink(name))
      if (!name.includes('<')) expect(page).toContain(`<h1>${name} `)
    }
    expect(await read('/admin/experiments/shop/x.y%20z')).toContain('<h1>shop/x.y z ')
    const query = new URLSearchParams({id: HOSTILE, attributes: `${HOSTILE}=${HOSTILE}`})
    expect(await read(`/admin/user?${query}`)).toContain('&lt;img')
    expect(await read('/admin/user?id=1&attributes=oops')).toContain('written as name=value')
    const missing = await server.get(experimentLink('<img>'))
    expect([missing.status, (await missing.text()).includes('<img')]).toEqual([404, false])
    expect(existsSync(path.join(root, '.experiment'))).toBe(false)
  })

  it('say that the files do not load, and show no key or password', async () => {
    const [key, admin] = ['k'.repeat(32), 'a'.repeat(32)]
    const root = folder({'experiment.yaml': 'unit: userid\n', 'experiments/banner.yaml': 'variants: [a, b]\n'})
    const server = await serve(root, {env: {EXPERIMENT_ADMIN_KEYS: admin}})
    write(root, {'experiment.yaml': `runtime: postgres://me:hunter2@db/x\nserver: {api_keys: ${key}}\n`})
    await eventually(async () => {
      const page = await (await server.get('/admin', {'x-api-key': admin})).text()
      expect(page).toContain('The files do not load')
      expect(page).toContain('<code>experiment.yaml:2:')
      expect(page).toContain('>banner</a>')
      expect(page).not.toMatch(/hunter2|kkkkkkkk/)
    })
  })

  it('list many experiments before their verdicts, which then arrive', async () => {
    const files = Array.from({length: 40}, (_, i) => [`experiments/e${i}.yaml`, 'variants: [a, b]\n'])
    const server = await serve(folder(Object.fromEntries(files)))
    const list = async () => (await server.get('/admin')).text()
    const first = await list()
    expect(first.match(/href="\/admin\/experiments\//g)).toHaveLength(40)
    expect(first).toContain('still being worked out')
    await eventually(async () => expect((await list()).match(/No data yet/g)).toHaveLength(40))
  })

  it.skipIf(noBrowser)('lead from a variant to a user who gets it, on a phone and without scripts', async () => {
    const server = await serve(
      folder({
        'experiments/banner.yaml': `description: ${'W'.repeat(90)}\nstatus: live\nwhen: (= locale "pt-PT")\nvariants: [control, blue]\n`,
      }),
    )
    const page = await newPage({viewport: {width: 375, height: 700}, javaScriptEnabled: false})
    const width = () => page.evaluate('document.documentElement.scrollWidth')
    await page.goto(`${server.url}/admin`)
    await page.keyboard.press('Tab')
    expect(await page.locator(':focus').textContent()).toBe('Skip to the content')
    expect(await width()).toBe(375)
    await page.getByRole('link', {name: 'banner'}).click()
    const link = page.locator('tr', {hasText: 'blue'}).getByRole('link')
    await eventually(async () => {
      await page.reload()
      expect(await link.count()).toBe(1)
    })
    expect(await width()).toBe(375)
    await link.click()
    expect(await page.getByLabel('Attributes').inputValue()).toBe('locale=pt-PT')
    expect(await page.locator('[data-label=Gets]').textContent()).toBe('blue')
    expect(await width()).toBe(375)
  })
})
