import {describe, expect, test} from 'vitest'
import {ADMIN_KEY, API_KEY, BANNER, SHOP, ui} from '../../support/admin.js'
import {newPage, noBrowser} from '../../support/browser.js'
import {cli} from '../../support/cli.js'
import {folder, read} from '../../support/projects.js'
import {serve} from '../../support/server.js'

const press = (page, name) => page.getByRole('button', {name, exact: true}).click()

describe.skipIf(noBrowser)('in Chromium', {timeout: 60_000}, () => {
  test('an admin signs in, opens a report, previews a user and signs out', async () => {
    const root = folder({[BANNER]: 'variants: [control, blue]\n'})
    const {url} = await serve(root, {env: {EXPERIMENT_ADMIN_KEYS: ADMIN_KEY, EXPERIMENT_API_KEYS: API_KEY}})
    const page = await newPage()
    await page.goto(`${url}/reports/banner`)
    await page.getByLabel('Admin key').fill(API_KEY)
    await press(page, 'Sign in')
    expect(await page.getByRole('alert').innerText()).toContain('not an admin key')
    await page.getByLabel('Admin key').fill(ADMIN_KEY)
    await page.keyboard.press('Enter')
    await page.waitForURL(`${url}/reports/banner`)
    expect(await page.locator('h1').innerText()).toContain('banner')

    await page.goto(`${url}/admin`)
    await page.getByRole('link', {name: 'Preview a user'}).click()
    await page.locator('[name=id]').fill('42')
    await page.keyboard.press('Enter')
    await page.waitForURL(/id=42/)
    const {variant} = cli(root, 'assign --user 42 --json').json().experiments.banner
    expect(await page.locator('main').innerText()).toContain(variant)

    await press(page, 'Sign out')
    await page.getByLabel('Admin key').waitFor()
    expect((await page.goto(`${url}/admin`))!.status()).toBe(403)
  })

  test('under ui, ramping and picking a winner edit the file and the lock as the commands do', async () => {
    const [root, twin] = [folder(SHOP), folder(SHOP)]
    for (const each of [root, twin]) cli(each, 'hash --write')
    const expectAsAfter = (command) => {
      expect(cli(twin, command).status).toBe(0)
      for (const file of [BANNER, 'experiment.lock']) expect(read(root, file)).toBe(read(twin, file))
    }
    const page = await newPage()
    await page.goto(`${await ui(root)}/admin/experiments/banner`)
    await page.getByLabel('Traffic, in percent').fill('50')
    await press(page, 'Ramp')
    await page.waitForURL(/edits\/./)
    await page.reload()
    expect(await page.getByRole('status').innerText()).toContain('It enrols 50% of all users: 40% enter it')
    expect(await page.locator('h2').allInnerTexts()).toEqual([BANNER, 'experiment.lock'])
    expect(await page.locator('pre').first().locator('del, ins').allTextContents()).toEqual([
      '- traffic: 10 # for now',
      '+ traffic: 50 # for now',
    ])
    expectAsAfter('ramp banner 50')

    await page.getByRole('link', {name: 'Back to banner'}).click()
    expect(await page.getByLabel('Traffic, in percent').inputValue()).toBe('50')
    await page.locator('select[name=variant]').selectOption('blue')
    await press(page, 'Pick the winner')
    await page.waitForURL(/edits\/./)
    expectAsAfter('winner banner blue')
  })
})
