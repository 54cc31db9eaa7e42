import {once} from 'node:events'
import {existsSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {buildReport, importEvents, loadProject, openStore} from '../../src/index.js'
import {storeLocation} from '../../src/results/store/open.js'
import {cli} from '../support/cli.js'
import {folder, read} from '../support/projects.js'
import {eventually, serve} from '../support/server.js'

const project = (source, more = {}) =>
  folder({'experiments/banner.yaml': 'variants: [control, blue]', 'mine.mjs': source, ...more})
const tallying = (day) =>
  `export default {tally: () => ({days: [{variant: 'blue', day: 20500, participants: 40, completions: 9, ${day}}]})}`
const reportFrom = async (root) =>
  buildReport(await loadProject(root), 'banner', await openStore(path.join(root, 'mine.mjs')))

const IN_MEMORY = `
import {appendFileSync} from 'node:fs'
appendFileSync('log', 'loaded ')
export default {
  events: [],
  record(events) { this.events.push(...events); return events.length },
  async tally(name, {label}) {
    if (label) await new Promise(() => appendFileSync('log', 'stuck '))
    return {days: this.events.map(({variant}) => ({variant, day: 20500, participants: 1, completions: 0}))}
  },
  close: () => appendFileSync('log', 'closed'),
}`

describe("a team's own store", () => {
  it('reports the goal with only a tally', async () => {
    expect((await reportFrom(project(tallying('')))).variations).toContainEqual(
      expect.objectContaining({variation_pk: 'blue', total_participant_count: 40, total_completion_count: 9}),
    )
  })

  it.each([
    ['export default {', /mine.mjs cannot be loaded/],
    ['export const tally = () => {}', /must have an object as its default export/],
    ['export default {}', /has no method tally\(\)/],
    ['export default {tally() { throw new Error("no route") }}', /failed in tally\(\): no route/],
    ['export default {tally() {}}', /it must be an object/],
    [tallying('participants: "40"'), /days\[0\].participants must be a number/],
    [tallying('day: Date.UTC(2026, 0)'), /days\[0\].day is out of range/],
    ['export default {seed() {}, tally: () => ({days: []})}', /dummy must be a boolean/],
    [tallying('completions: 41'), /more completions than participants/],
  ])('refuses %s', (source, message) => expect(reportFrom(project(source))).rejects.toThrow(message))

  it('does not call an import done that the store did not read', async () => {
    const root = project('export default {tally: () => ({days: []}), import: () => 0}', {
      'e.csv': 'user,event,time\n1,exposure,2026-01-01\n',
    })
    const store = await openStore(path.join(root, 'mine.mjs'))
    await expect(importEvents(await loadProject(root), 'banner', path.join(root, 'e.csv'), store)).rejects.toThrow(
      /before it had read every batch/,
    )
  })

  it.each(['mine.mjs', './x/../mine.mjs', 'mine.mjs/', 'mine.mjs/.', 'MINE.MJS', 'file:///mine.mjs'])(
    'cannot be named by experiment.yaml as %s',
    async (store) => {
      const loaded = await loadProject(project('', {'experiment.yaml': `store: ${store}`}))
      expect(() => storeLocation(loaded)).toThrow(/never executed|cannot be a file:/)
    },
  )

  it('is refused before a write if it lacks a method, and when a promise never settles', async () => {
    const root = project(`import fs from 'node:fs'\nexport default {seed: () => fs.writeFileSync('seeded', '')}`, {
      'silent.mjs': 'export default {tally: () => new Promise(() => {})}',
    })
    const [seeded, silent, served] = await Promise.all([
      cli(root, ['data', 'banner'], {env: {EXPERIMENT_STORE: 'mine.mjs'}}),
      cli(root, ['report', 'banner', '--store', 'silent.mjs']),
      cli(root, ['serve', '--port', '0', '--store', 'mine.mjs']),
    ])
    expect(seeded.stderr).toContain('has no method tally()')
    expect(existsSync(path.join(root, 'seeded'))).toBe(false)
    expect(silent.stderr).toContain('never settled')
    expect(served.stderr).toContain('neither record() nor tally()')
  })

  it('is loaded and closed once by a server, and takes events during a report', async () => {
    const root = project(IN_MEMORY)
    const {url, post, json, child} = await serve(root, {args: ['--store', 'mine.mjs']})
    const expose = async (user) =>
      (await post('/v1/events', {events: [{experiment: 'banner', user, event: 'exposure', variant: 'blue'}]})).status
    expect(await expose('1')).toBe(200)
    expect((await json('/v1/reports/banner')).variations).toContainEqual(
      expect.objectContaining({variation_pk: 'blue', total_participant_count: 1}),
    )
    const leaving = new AbortController()
    fetch(`${url}/v1/reports/banner?label=slow`, {signal: leaving.signal}).catch(() => {})
    await eventually(() => expect(read(root, 'log')).toContain('stuck'))
    expect(await expose('2')).toBe(200)
    leaving.abort()
    child.kill('SIGTERM')
    expect(await once(child, 'exit')).toEqual([0, null])
    expect(read(root, 'log')).toBe('loaded stuck closed')
  })
})
