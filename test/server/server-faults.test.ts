import {copyFileSync, existsSync, renameSync, rmSync, statSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {cli} from '../support/cli.js'
import {folder, write} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const KEY = 'k'.repeat(32)
const PROJECT = {
  'controls.yaml': '- {name: Kill, type: bool, fallback: false}',
  'rules.yaml': `- {ID: stop, when: '(in-list "staff" user-id)', Config: {Kill: true}}`,
  'lists/staff.txt': '1\n',
  'experiments/banner.yaml': 'variants: [control, blue]',
  'experiments/ios.yaml': `when: '(>= client-version "5")'\nvariants: [control, blue]`,
}
const expose = ({post}, ...users) =>
  post('/v1/events', {events: users.map((user) => ({experiment: 'banner', user, event: 'exposure'}))})
const participants = (root, store) =>
  cli(root, `report banner --json --store ${store}`)
    .json()
    .variations.reduce((sum, row) => sum + row.total_participant_count, 0)

it('takes an attribute that does not parse as absent, on every route', async () => {
  const {post, json} = await serve(folder(PROJECT))
  const answer = async (route, body) => (await post(route, body)).json()
  const [context, told] = [{'client-version': '5.2 (311)'}, expect.stringContaining('client-version')]
  expect(await answer('/v1/config', {user: '1', context})).toMatchObject({controls: {Kill: true}, warnings: [told]})
  const asked = {context: {targetingKey: '1', ...context}}
  expect(await answer('/ofrep/v1/evaluate/flags/Kill', asked)).toMatchObject({value: true, metadata: {warnings: told}})
  const {flags} = await answer('/ofrep/v1/evaluate/flags', asked)
  expect(flags.map(({key, value}) => [key, value !== undefined])).toContainEqual(['ios', false])
  const events = [{experiment: 'banner', user: '1', event: 'exposure', context}]
  expect(await answer('/v1/events', {events})).toEqual({accepted: 1, warnings: [told]})
  const {experiments} = await json('/any/path?user_id=1&client-version=5.2+(311)')
  expect(experiments.map(({name}) => name)).toEqual(['banner'])
})

it('warns of a unit that requests do not supply', async () => {
  const {post, output} = await serve(
    folder({'experiments/s.yaml': {unit: 'userid', script: 'x = uniformChoice(choices=[1, 2], unit=userId);'}}),
  )
  const warnings = async (context) => (await (await post('/v1/config', {user: '1', context})).json()).warnings
  expect([await warnings({}), await warnings({userId: '1'})]).toEqual([[expect.stringContaining('userId')], undefined])
  expect(output.stderr).toContain('userId')
})

describe('a reload', () => {
  it('keeps the last good project through failed saves', async () => {
    const files = {...PROJECT, 'experiment.yaml': `server: {api_keys: [${KEY}]}`}
    const root = folder(files)
    const {post, json, child} = await serve(root, {env: {EXPERIMENT_ADMIN_KEYS: 'admin'}})
    const config = async () => (await post('/v1/config', {user: '1'}, {'X-Api-Key': KEY})).json()
    const failsWith = (text) =>
      eventually(async () => expect((await json('/status', {'X-Api-Key': 'admin'})).reload_error).toContain(text))
    const before = await config()
    for (const name of ['experiment.yaml', 'rules.yaml', 'lists/staff.txt']) {
      write(root, {...files, [name]: ''})
      await failsWith(`${name} has become empty`)
    }
    write(root, {...files, 'experiment.yaml': 'server: {}'})
    await failsWith('api_keys')
    write(root, files)
    rmSync(path.join(root, 'rules.yaml'))
    await failsWith('rules.yaml is gone')
    expect([await config(), (await post('/v1/config', {user: '1'})).status]).toEqual([before, 403])
    child.kill('SIGHUP')
    await eventually(async () => expect((await config()).controls).toEqual({Kill: false}))
  })

  it('gives the answers and labels of a fresh start', async () => {
    const root = folder(PROJECT)
    const {post} = await serve(root)
    write(root, {
      'lists/staff.txt': '1\n2\n',
      'experiments/s.planout': 'x = uniformChoice(choices=[1, 2], unit=userid); y = plan;',
    })
    const fresh = cli(root, 'assign --user 2 --set plan=pro --json').json()
    await eventually(async () =>
      expect(await (await post('/v1/config', {user: '2', context: {plan: 'pro'}})).json()).toEqual(fresh),
    )
  })
})

describe('a SQLite store', () => {
  it('is whole in one file when idle and after shutdown, and can be restored or moved', async () => {
    const root = folder(PROJECT)
    const [file, backup] = [path.join(root, '.experiment/data.db'), path.join(root, 'backup.db')]
    const server = await serve(root)
    const idle = () => eventually(() => expect(existsSync(`${file}-wal`)).toBe(false))
    await expose(server, '1', '2')
    await idle()
    copyFileSync(file, backup)
    await expose(server, ...Array.from({length: 500}, (_, i) => `lost-${i}`))
    await idle()
    copyFileSync(backup, file)
    await expose(server, '3')
    renameSync(file, path.join(root, 'moved.db'))
    await expose(server, '4')
    server.child.kill('SIGTERM')
    expect(await server.exited).toBe(0)
    expect(statSync(`${file}-wal`, {throwIfNoEntry: false})?.size ?? 0).toBe(0)
    expect(['backup.db', 'moved.db', file].map((store) => participants(root, store))).toEqual([2, 3, 1])
  })

  it('that is damaged shows in /status before any event, and recovers once it is moved away', async () => {
    const root = folder({...PROJECT, '.experiment/data.db': 'not a database '.repeat(99)})
    const server = await serve(root)
    expect(await server.json('/status')).toMatchObject({ok: false, store_error: expect.stringContaining('damaged')})
    expect([(await expose(server, '1')).status, (await server.get('/reports/banner')).status]).toEqual([503, 503])
    rmSync(path.join(root, '.experiment/data.db'))
    expect((await expose(server, '1')).status).toBe(200)
    await eventually(async () => expect((await server.json('/status')).store_ok).toBe(true))
  })
})
