import path from 'node:path'
import {gzipSync} from 'node:zlib'
import {describe, expect, it, onTestFinished} from 'vitest'
import {assign, buildReport, importEvents, loadProject, openStore, seedDummyData} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {folder, write} from '../support/projects.js'

const TWO = 'goal: buy\nvariants: [control, blue]'
const FACTORS = 'goal: buy\nfactors: {text: [Post, Share], size: [1, 2]}'
const DAY = '2026-03-01'

async function open(experiment = TWO, file = 'e.yaml') {
  const root = folder({[`experiments/${file}`]: experiment, 'experiments/checkout.yaml': TWO})
  const store = await openStore(path.join(root, '.experiment/data.db'))
  onTestFinished(() => store.close())
  const project = () => loadProject(root)
  const report = async (options) => buildReport(await project(), 'e', store, options)
  return {
    root,
    store,
    project,
    report,
    add: async (text, options) =>
      importEvents(await project(), 'e', path.join(write(root, {events: text}), 'events'), store, options),
    users: async () => (await report()).variations.map((row) => row.total_participant_count),
  }
}

const exposures = (header, ...cells) =>
  `user,event,time,${header}\n${cells.map((cell, user) => `${user},exposure,${DAY},${cell}\n`).join('')}`
const lines = (...rows) => rows.map((row) => JSON.stringify(row)).join('\n')

describe('an import never guesses', () => {
  it.each([
    ['group', exposures('group', 'control', 'blue')],
    ['shown', exposures('shown', 'Control', 'BLUE')],
    ['shown', exposures('shown', 'e:control', 'e:blue')],
    ['Test Group', exposures('Test Group', 'A', 'B')],
    ['treatment', exposures('treatment', '0', '1')],
    ['props.x', exposures('props', '"{""x"": ""blue""}"')],
    ['p.$feature/e', lines({user: 1, event: 'exposure', time: DAY, p: {'$feature/e': 'test'}})],
    ['seen', `user,event,time,seen\n1,exposure,${DAY},\n1,buy,${DAY},blue\n`],
  ])('at variants that %s holds', async (header, text) => {
    const {add, users} = await open()
    await expect(add(text)).rejects.toMatchObject({
      message: expect.stringContaining(`"${header}"`),
      hint: expect.stringContaining(`variant=${header}`),
    })
    expect(await users()).toEqual([0, 0])
  })

  it("at a factorial's cells, where its factors have columns", async () => {
    const {add} = await open(FACTORS)
    await expect(add(exposures('size', '1', '2'))).rejects.toThrow('"size"')
  })

  it('but takes ordinary columns for what they are', async () => {
    const {add} = await open()
    const text = exposures('paint,quantity,test', 'blue,1,false', 'red,2,false', 'green,1,false')
    expect(await add(text)).toMatchObject({stored: 3, warnings: []})
    expect((await add(exposures('group', 'staff', 'guests'), {columns: {variant: ''}})).stored).toBe(2)
  })

  it('at variants under another label', async () => {
    const {add, project} = await open()
    await expect(add(exposures('label', 'e-000000'))).rejects.toThrow(/events:2: .*"e-000000"/)
    await expect(add(exposures('config', 'e-000000'))).rejects.toThrow('"config"')
    await expect(add(`${exposures('label', '')}0,buy,${DAY},e-000000`)).rejects.toThrow('"e-000000"')
    const {label} = assign(await project(), '1').experiments.e
    expect(await add(exposures('label,variant', `${label},`))).toMatchObject({stored: 1, warnings: []})
    expect(await add(exposures('label,variant', 'e-000000,blue'))).toMatchObject({stored: 1, warnings: []})
  })

  it.each([
    ['experiment_id', exposures('experiment_id', 'e', 'other')],
    ['Experiment Name', exposures('Experiment Name', 'other')],
    ['test', exposures('test,variant', 'e,blue', 'other,green')],
    ['exp_id', exposures('exp_id', '17', '18')],
    ['source', exposures('source', 'e', 'checkout')],
    ['experiment.name', lines({user: 1, event: 'exposure', time: DAY, experiment: {name: 'other'}})],
  ])('that rows with another %s belong', async (header, text) => {
    const {add, users} = await open()
    await expect(add(text)).rejects.toMatchObject({hint: expect.stringContaining(`experiment=${header}`)})
    expect(await users()).toEqual([0, 0])
  })

  it('and says what it took a lone ID for', async () => {
    const {add} = await open()
    expect((await add(exposures('experiment_id', '17', '17'))).warnings).toEqual([expect.stringContaining('"17"')])
  })
})

describe('named columns', () => {
  const viewed = (id, test, arm) => ({id, action: 'Viewed', at: DAY, p: {test, arm}})
  const rows = lines(viewed('a', 'e', 'blue'), viewed('b', 'e', 'blue'), viewed('c', 'other', 'green'), {
    id: 'a',
    action: 'buy',
    at: DAY,
    p: {total: 30},
  })

  it('read an analytics export', async () => {
    const {root, report} = await open()
    const flags = ['event=action', 'time=at', 'variant=p.arm', 'experiment=p.test', 'value=p.total'].join(' --column ')
    const result = cli(root, `data e --import - --json --exposure Viewed --column ${flags}`, {input: rows})
    expect(result.json()).toMatchObject({stored: 3, skipped: 1, warnings: []})
    expect((await report()).variations[1]).toMatchObject({total_participant_count: 2, rate: 0.5, mean: 15})
  })

  it('are offered, and checked', async () => {
    const {add} = await open()
    await expect(add(`visitor,event,time\n1,buy,${DAY}`)).rejects.toMatchObject({
      hint: expect.stringMatching(/"visitor".*--column user=/),
    })
    await expect(add(exposures('group', 'blue'), {columns: {variant: 'grup'}})).rejects.toThrow('"grup"')
    await expect(add(exposures('total', '1'), {columns: {value: 'totl'}})).rejects.toThrow('"totl"')
    expect((await add(exposures('total', ''), {columns: {value: 'total'}})).stored).toBe(1)
    await expect(add('', {columns: {arm: 'group'}})).rejects.toThrow('no field "arm"')
  })

  it('do not store a purchase twice', async () => {
    const {add} = await open()
    const text = `user,event,time,total\n1,buy,${DAY},5`
    await add(text)
    const {stored, warnings} = await add(text, {columns: {value: 'total'}})
    expect([stored, warnings[0]]).toEqual([0, expect.stringContaining('--purge --all')])
  })

  it('leave the keys that existing stores hold', async () => {
    const {root, project} = await open(FACTORS)
    const text = [
      'user,event,time,variant,label,value,order,experiment_id',
      '1,exposure,2026-03-01,"size=1,text=Post",old,,,e',
      '2,Exposure,2026-03-01,,,,,e',
      '1,buy,2026-03-02,,,"10,5",A,e',
    ].join('\n')
    const keys = []
    const store = {
      async import(batches) {
        for await (const events of batches) keys.push(...events.map(({key}) => key))
        return keys.length
      },
    }
    const file = path.join(write(root, {events: text}), 'events')
    await importEvents(await project(), 'e', file, store, {columns: {experiment: 'experiment_id'}})
    // Read from a store that release b240a21 wrote.
    expect(keys.sort()).toEqual(['NR+cQjsA0BHc', 'lS7FhG+aXYXW', 'NzOsU7GoRW14'].sort())
  })
})

describe('a slip draws a warning', () => {
  it.each([
    ['', /empty/],
    ['user,event,time\n', /no rows/],
    [exposures('experiment', 'other'), /every row names an experiment other than "e"/],
    [`user,event,time\n1,view,${DAY}\n1,buy,${DAY}`, /No event is "exposure".*--exposure/],
    [`user,event,time\n1,exposure,${DAY}\n1,Buy,${DAY}`, /No event is the goal, "buy".*"Buy"/],
  ])('in an import (%#)', async (text, warning) => {
    expect((await (await open()).add(text)).warnings).toEqual([expect.stringMatching(warning)])
  })

  it('in seeding over real events, but not in importing goals after exposures', async () => {
    const {add, project, store} = await open()
    const seed = async () => (await seedDummyData(await project(), 'e', store)).warnings
    expect(await seed()).toEqual([])
    await add(exposures('variant', 'blue'))
    expect((await add(`user,event,time\n0,buy,${DAY}`)).warnings).toEqual([])
    expect(await seed()).toEqual([expect.stringContaining('real events')])
  })

  it('in a lift with no percent sign', () => {
    const stderr = (mde) => cli(folder({}), `power --baseline 0.1 --mde ${mde}`).stderr
    expect([stderr('5'), stderr('500%')]).toEqual([expect.stringContaining('500%'), ''])
  })
})

describe('a cell is its params in any order', () => {
  it('when factors are reordered between imports', async () => {
    const {root, add, report} = await open(FACTORS)
    await add(exposures('variant', '"text=Post,size=1"', '"text=Post,size=1"'))
    write(root, {'experiments/e.yaml': 'goal: buy\nfactors: {size: [1, 2], text: [Post, Share]}'})
    await add(exposures('variant', '"size=1,text=Post"', '"size=2,text=Post"').replaceAll(DAY, '2026-03-02'))
    const {multiple_exposures, variations} = await report()
    expect(multiple_exposures).toBe(1)
    expect(variations[0]).toMatchObject({variation_pk: 'size=1,text=Post', total_participant_count: 1})
  })

  it('but not the items of its lists', async () => {
    const {add, report} = await open({
      factors: {
        a: [
          [1, 2],
          [1, 4],
        ],
        b: [
          [3, 4],
          [3, 2],
        ],
      },
    })
    await add(exposures('variant', '"b=[3,4],a=[1,2]"'))
    const {variations} = await report()
    expect(variations.find((row) => row.total_participant_count === 1).variation_pk).toBe('a=[1,2],b=[3,4]')
  })
})

describe("PlanOut's checksums", () => {
  const draw = 'x = uniformChoice(choices=[1, 2], unit=userid);'
  const byDraw = `${draw} if (x == 2) { y = x + 1; }`
  const byUser = `if (country == 'US') { ${draw} } else { x = uniformChoice(choices=[2, 1], unit=userid); }`
  const log = (seen) =>
    lines(
      ...seen.map(([x, checksum], userid) => ({
        name: 'e',
        time: 1772366400,
        inputs: {userid},
        params: {x},
        event: 'exposure',
        checksum,
      })),
    )
  const [A, B, C] = ['a', 'b', 'c'].map((digit) => digit.repeat(8))
  const showsEdit = async ({add, report}, seen) => {
    await add(log(seen))
    return (await report()).warnings.some((warning) => warning.includes('changed while it ran'))
  }

  it.each([
    [
      draw,
      [
        [1, A],
        [2, B],
      ],
      true,
    ],
    [
      byDraw,
      [
        [1, A],
        [2, B],
      ],
      false,
    ],
    [
      byDraw,
      [
        [1, A],
        [1, B],
      ],
      true,
    ],
    [
      byUser,
      [
        [1, A],
        [1, B],
      ],
      false,
    ],
    [
      byUser,
      [
        [1, A],
        [1, B],
        [2, C],
      ],
      true,
    ],
  ])('show an edit to source only if they outnumber its paths (%#)', async (script, seen, edited) => {
    expect(await showsEdit(await open(script, 'e.planout'), seen)).toBe(edited)
  })

  it('show an edit to compiled JSON only if it cannot log them all', async () => {
    const compiled = cli(folder({'s.planout': byUser}), 'compile s.planout').stdout
    const experiment = await open(compiled, 'e.json')
    const {checksums} = (await experiment.project()).experiments.find(({name}) => name === 'e')
    expect(checksums.length).toBeGreaterThan(1)
    expect(
      await showsEdit(
        experiment,
        checksums.map((checksum) => [1, checksum]),
      ),
    ).toBe(false)
    expect(await showsEdit(experiment, [[1, A]])).toBe(true)
  })
})

describe('a foreign file is named', () => {
  const bytes = (text) => Buffer.from(text, 'latin1')
  it.each([
    [gzipSync('user\n1\n'), 'gzip'],
    [bytes('PK\x03\x04\x14\0events.csv'), 'zip archive'],
    [bytes('PK\x03\x04\x14\0xl/workbook.xml'), 'Excel'],
    [bytes('PAR1\x15\x04'), 'Parquet'],
    [bytes('SQLite format 3\0'), 'SQLite'],
    [bytes('%PDF-1.7\n'), 'PDF'],
    [bytes('version https://git-lfs.github.com/spec/v1\n'), 'Git LFS'],
  ])('as events, a list or configuration (%#)', async (content, kind) => {
    await expect((await open()).add(content)).rejects.toThrow(kind)
    for (const file of ['lists/staff.txt', 'experiments/e.yaml'])
      await expect(loadProject(folder({'experiments/x.yaml': TWO, [file]: content}))).rejects.toThrow(kind)
  })

  it.each(['[{"user": 1}]', '[]', '[1, 2]', '[\n1\n]'])('as is the JSON array %j', async (text) => {
    await expect((await open()).add(text)).rejects.toThrow('one JSON list')
  })
})

it('writes out control characters in CSV', async () => {
  const {root} = await open({variants: ['control', 'a\u001b[2J\u0007\r\u009b']})
  expect(cli(root, 'report e --format csv').stdout).toContain(',a\\u001b[2J\\u0007\\u000d\\u009b,')
})
