import {readFileSync} from 'node:fs'
import path from 'node:path'
import Libsql from 'libsql'
import {describe, expect, it, onTestFinished} from 'vitest'
import {openStore} from '../../src/index.js'
import {cli, commitAll, git, start} from '../support/cli.js'
import {freshDatabase, POSTGRES, query} from '../support/postgres.js'
import {folder} from '../support/projects.js'
import {eventually} from '../support/server.js'

const DAY = 86_400_000
const event = (user, name, time, more = {}) => ({
  experiment: 'e',
  user,
  event: name,
  time,
  variant: null,
  label: null,
  value: null,
  key: null,
  ...more,
})
const exposure = (user, variant, time, more = {}) => event(user, 'exposure', time, {variant, ...more})

async function* batches(...lists) {
  yield* lists
}

function totals({days}) {
  const result = {}
  for (const {variant, participants, completions} of days)
    result[variant] = [(result[variant]?.[0] ?? 0) + participants, (result[variant]?.[1] ?? 0) + completions]
  return result
}

const PROJECT = {'experiments/e.yaml': 'variants: [a, b]'}
const csv = (prefix, count) =>
  `user,event,time\n${Array.from({length: count}, (_, i) => `${prefix}${i},exposure,2026-03-01\n`).join('')}`
const participants = (root, location) =>
  cli(root, ['report', 'e', '--json', '--store', location])
    .json()
    .variations.reduce((sum, row) => sum + row.total_participant_count, 0)

function sqliteExec(file, sql) {
  const database = new Libsql(file)
  database.exec(`${sql}; PRAGMA wal_checkpoint(TRUNCATE)`)
  database.close()
}

for (const [name, fresh, execute, available] of [
  ['SQLite', () => path.join(folder(), 'data.db'), sqliteExec, true],
  ['PostgreSQL', freshDatabase, query, POSTGRES],
]) {
  describe.runIf(available)(name, () => {
    async function open(location?) {
      const store = await openStore(location ?? (await fresh()))
      onTestFinished(() => store.close())
      return store
    }

    it('counts a user once, from the first exposure, in whatever order events come', async () => {
      const store = await open()
      await store.record([
        event('early', 'buy', DAY - 1),
        event('twice', 'buy', 3 * DAY, {value: 5}),
        event('twice', 'buy', 2 * DAY, {value: 2.5}),
        event('twice', 'click', DAY, {value: 100}),
        event('stranger', 'buy', DAY),
        event("at once'); --", 'buy', DAY),
      ])
      await store.record([
        exposure('early', 'a', DAY),
        exposure('twice', 'b', 4 * DAY),
        exposure('twice', 'b', DAY),
        exposure("at once'); --", 'a', DAY),
      ])
      await store.record([
        exposure('both', 'a', DAY),
        exposure('both', 'b', DAY),
        exposure('other', 'a', DAY, {experiment: 'f'}),
      ])
      const tally = await store.tally('e', {goal: 'buy'})
      expect([totals(tally), tally.multipleExposures, tally.values]).toEqual([
        {a: [2, 1], b: [1, 1]},
        1,
        [{variant: 'b', sum: 7.5, squares: 56.25}],
      ])
      expect(tally.days).toContainEqual({variant: 'b', label: null, day: 2, participants: 0, completions: 1})
      expect((await store.tally('e', {})).values).toMatchObject([{sum: 107.5}])
    })

    it('narrows by day and by label', async () => {
      const store = await open()
      await store.record([
        exposure('1', 'a', DAY, {label: 'old'}),
        exposure('1', 'a', 3 * DAY),
        exposure('2', 'a', 2 * DAY, {label: 'new'}),
        event('2', 'buy', 3 * DAY),
      ])
      const queries = [{}, {fromDay: 2}, {toDay: 2}, {label: 'old'}, {label: 'new'}]
      expect(await Promise.all(queries.map(async (each) => totals(await store.tally('e', each)).a))).toEqual([
        [2, 1],
        [1, 1],
        [2, 0],
        [1, 0],
        [1, 1],
      ])
    })

    it('stores a repeated ID once, and equal events without one twice', async () => {
      const store = await open()
      const known = event('1', 'buy', DAY, {key: 'x'})
      expect([
        await store.record([known, known]),
        await store.record([{...known, user: '2'}]),
        await store.record([event('1', 'buy', DAY), event('1', 'buy', DAY)]),
      ]).toEqual([1, 0, 2])
    })

    it('imports equal rows as often as one file has them', async () => {
      const store = await open()
      const row = event('1', 'buy', DAY, {key: 'k'})
      expect([
        await store.import(batches([row], [row])),
        await store.import(batches([row, row])),
        await store.import(batches([row, row, row])),
      ]).toEqual([2, 0, 1])
    })

    it('keeps nothing of an import that fails', async () => {
      const store = await open()
      async function* failing() {
        yield Array.from({length: 1000}, (_, i) => exposure(String(i), 'a', DAY, {key: 'k'}))
        throw new Error('a bad row')
      }
      await expect(store.import(failing())).rejects.toThrow('a bad row')
      expect(await store.import(batches([exposure('1', 'a', DAY, {key: 'k'})]))).toBe(1)
      expect(totals(await store.tally('e', {}))).toEqual({a: [1, 0]})
    })

    it('never mixes dummy and real data', async () => {
      const store = await open()
      for (const count of [100, 2 ** 33])
        await store.seed('e', [{variant: 'a', day: 1, participants: count, completions: 3}])
      expect(await store.tally('e', {})).toMatchObject({dummy: true, days: [{participants: 2 ** 33}]})
      await store.record([exposure('1', 'b', DAY)])
      expect(await store.tally('e', {fromDay: 5})).toMatchObject({dummy: false, days: []})
      expect(await store.purge('e', false)).toEqual({dummy: 1, real: 0})
      expect(totals(await store.tally('e', {}))).toEqual({b: [1, 0]})
      expect(await store.purge('e', true)).toEqual({dummy: 0, real: 1})
    })

    it('lets several processes make it and write to it at once', async () => {
      const [location, root] = [
        await fresh(),
        folder({...PROJECT, 'x.csv': csv('x', 20_000), 'y.csv': csv('y', 20_000)}),
      ]
      const runs = ['x.csv', 'y.csv', 'x.csv'].map((file) =>
        start(root, ['data', 'e', '--import', file, '--store', location]),
      )
      expect(await Promise.all(runs.map(({exited}) => exited))).toEqual([0, 0, 0])
      expect(participants(root, location)).toBe(40_000)
    })

    it('is as it was after an import is killed', async () => {
      const [location, root] = [await fresh(), folder({...PROJECT, 'x.csv': csv('x', 10)})]
      cli(root, ['data', 'e', '--import', 'x.csv', '--store', location])
      const {child, exited} = start(root, ['data', 'e', '--import', '-', '--store', location])
      // Far more than a pipe holds, so once it is written the import is well under way.
      await new Promise((resolve) => child.stdin.write(csv('y', 50_000), resolve))
      child.kill('SIGKILL')
      await exited
      await eventually(() => expect(participants(root, location)).toBe(10))
    })

    it('refuses a newer format', async () => {
      const location = await fresh()
      await (await openStore(location)).close()
      await execute(location, 'UPDATE experiment_schema SET version = 99')
      await expect(openStore(location)).rejects.toThrow('format version 99, which is newer')
    })
  })
}

describe('the default store', () => {
  it('is made on first use, and ignored by git', () => {
    const root = commitAll(folder(PROJECT))
    expect(cli(root, 'report e').status).toBe(0)
    expect(git(root, 'status', '--porcelain', '--ignored')).toBe('')
    cli(root, 'data e')
    expect(git(root, 'status', '--porcelain', '--ignored')).toBe('!! .experiment/\n')
  })

  it.each([
    ['damaged', () => folder({...PROJECT, 'data.db': 'not a database '.repeat(99)})],
    ['not a store', () => folder(PROJECT)],
  ])('is left untouched when it is %s', (cause, make) => {
    const root = make()
    const file = path.join(root, 'data.db')
    if (cause === 'not a store') sqliteExec(file, 'CREATE TABLE theirs (x)')
    const before = readFileSync(file)
    expect(cli(root, 'data e', {env: {EXPERIMENT_STORE: 'data.db'}})).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    })
    expect(readFileSync(file)).toEqual(before)
  })
})
