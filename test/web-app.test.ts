import {spawn} from 'node:child_process'
import {once} from 'node:events'
import {cpSync} from 'node:fs'
import path from 'node:path'
import {expect, it, onTestFinished} from 'vitest'
import {assign, loadProject} from '../src/index.js'
import {cli, ENV} from './support/cli.js'
import {folder, ROOT} from './support/projects.js'
import {eventually} from './support/server.js'

it('runs the example web app', async () => {
  const root = folder()
  cpSync(path.join(ROOT, 'examples/web-app'), root, {recursive: true})
  expect([cli(root, 'lint --max-warnings 0').status, cli(root, 'gen-sdk flags').status]).toEqual([0, 0])
  const app = spawn(process.execPath, ['server.js'], {cwd: root, env: {...ENV, PORT: '0'}})
  onTestFinished(() => void app.kill())
  let printed = ''
  app.stdout.on('data', (text) => (printed += text))
  const [url] = /http:\S+/.exec(String(await once(app.stderr, 'data')))

  const project = await loadProject(root)
  const expected = []
  for (const user of ['1', '2', '3', 'staff']) {
    const {variant, params} = assign(project, user).experiments.offer
    const response = await fetch(`${url}/?visitor=${user}`)
    const page = await response.text()
    expect(page).toContain(`<h1>${params.headline}</h1>`)
    expect(page.includes('as a gift')).toBe(user === 'staff')
    await fetch(`${url}/subscribe`, {
      method: 'POST',
      headers: {cookie: response.headers.get('Set-Cookie').split(';')[0]},
    })
    expected.push({user, variant, event: 'exposure'}, {user, variant, event: 'subscribe'})
  }
  expect(new Set(expected.map(({variant}) => variant)).size).toBe(2)
  await eventually(() =>
    expect(
      printed
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject(expected),
  )
})
