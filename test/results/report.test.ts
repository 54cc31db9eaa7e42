import path from 'node:path'
import {describe, expect, it, onTestFinished} from 'vitest'
import {assign, buildReport, importEvents, loadProject, openStore, seedDummyData} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {folder, read, write} from '../support/projects.js'

async function open(experiment, file = 'e.yaml') {
  const root = folder({[`experiments/${file}`]: experiment})
  const [project, store] = [await loadProject(root), await openStore(path.join(root, '.experiment/data.db'))]
  onTestFinished(() => store.close())
  return {
    root,
    project,
    seed: (options, name = 'e') => seedDummyData(project, name, store, {seed: 1, ...options}),
    add: (text, name = 'e') => importEvents(project, name, path.join(write(root, {events: text}), 'events'), store),
    report: (options = {}, name = 'e') => buildReport(project, name, store, options),
  }
}

/** A file in which each variant has [participants, completions]. */
function eventsFor(counts) {
  const rows = Object.entries(counts).flatMap(([variant, [users, completions]]) =>
    Array.from(
      {length: users},
      (_, i) =>
        `${variant.replaceAll(',', '')}${i},exposure,2026-03-01,"${variant}"\n${i < completions ? `${variant.replaceAll(',', '')}${i},buy,2026-03-03,\n` : ''}`,
    ),
  )
  return `user,event,time,variant\n${rows.join('')}`
}

async function reportOn(experiment, counts, options = {}) {
  const {add, report} = await open(experiment)
  await add(eventsFor(counts))
  return report(options)
}

const counted = ({variations}) =>
  Object.fromEntries(variations.map((row) => [row.variation_pk, row.total_participant_count]))
const THREE = 'variants: [control, b, c]'

describe('the report', () => {
  it("has the contract's figures", async () => {
    // The expected values are from SciPy 1.10 and the formulas in docs/statistics.md.
    const {variations, srm} = await reportOn(THREE, {control: [150, 36], b: [160, 67], c: [140, 37]})
    const close = (value) => expect.closeTo(value, 10)
    expect(srm).toEqual({p: close(0.5134171190325922), ok: true})
    expect(variations[1]).toMatchObject({
      lift: close(0.7447916666666667),
      lift_ci: [close(0.24404684910522922), close(1.4470926977219802)],
      p_adjusted: close(0.0016810382457920592),
      sequential_ci: [close(-0.18386347646955992), close(2.7301332219521712)],
      history: [
        {date: '2026-03-01', participant_count: 160, completion_count: 0},
        {date: '2026-03-02', participant_count: 0, completion_count: 0},
        {date: '2026-03-03', participant_count: 0, completion_count: 67},
      ],
    })
  })

  it.each([
    [{control: [150, 36], b: [160, 67], c: [140, 37]}, /does not show that "b" or "c" converts better or worse/],
    [
      {control: [3000, 600], b: [3000, 900], c: [3000, 400]},
      /"b" \(\+50\.0%.*better than "control", and "c" \(-33\.3%.*worse/,
    ],
    [{control: [3000, 600], b: [3000, 900], c: [2000, 400]}, /^Users are not split as configured/],
    [{control: [2000, 600], b: [2000, 0], c: [2000, 610]}, /"b" \(0 of 2,000\) has no completions at all/],
  ])('says what the data supports (%#)', async (counts, verdict) => {
    expect((await reportOn(THREE, counts)).verdict).toMatch(verdict)
  })

  it('pools main effects, whatever order a cell names its factors in', async () => {
    const counts = {'a=1,b=x': [100, 10], 'a=1,b=y': [100, 20], 'b=x,a=2': [100, 30], 'a=2,b=y': [100, 60]}
    const {effects} = await reportOn('factors: {a: [1, 2], b: [x, y]}\ncontrol: {b: y}', counts)
    expect(effects).toMatchObject([
      {
        factor: 'a',
        levels: [
          {value: 1, is_control: true, rate: 0.15},
          {value: 2, rate: 0.45, lift: expect.closeTo(2)},
        ],
      },
      {
        factor: 'b',
        levels: [
          {value: 'x', rate: 0.2, lift: -0.5},
          {value: 'y', is_control: true},
        ],
      },
    ])
  })

  it('warns of several labels and of several kinds of event, and skips the years before a wrong clock', async () => {
    const {add, report} = await open(THREE)
    await add(
      'user,event,time,label,variant\n1,exposure,1970-01-02,old,b\n2,exposure,2026-03-01,new,b\n2,click,2026-03-01,\n2,buy,2026-03-01,\n',
    )
    const {warnings, variations} = await report()
    expect(warnings).toEqual([expect.stringContaining('several labels'), expect.stringContaining('several kinds')])
    expect(variations[0].history.map(({date}) => date)).toEqual(['1970-01-02', '2026-03-01'])
  })

  it('keeps names as text, and says in every format that data is dummy', async () => {
    const {root, seed} = await open({variants: ['control', '<b>|\u001b[2J', '=1+1']})
    await seed()
    const [pretty, csv, markdown] = ['pretty', 'csv', 'markdown'].map(
      (format) => cli(root, `report e --html page.html --format ${format}`).stdout,
    )
    const page = read(root, 'page.html')
    for (const output of [pretty, csv, markdown, page]) expect(output).toMatch(/dummy/i)
    expect(pretty).toMatch(/\d\.\d% to \d+\.\d%/)
    expect(pretty).not.toContain('\u001b')
    expect(csv).toContain(",'=1+1,")
    expect(markdown).toContain('&lt;b>\\|')
    expect(page).toContain('&lt;b&gt;|')
    expect(page).not.toMatch(/<script|https?:|NaN|undefined/)
  })
})

describe('an import', () => {
  it('computes a missing variant as if the experiment were live and the user eligible', async () => {
    const live = await open({variants: ['a', 'b']})
    const {add, report} = await open({status: 'draft', when: '(= locale "pt")', variants: ['a', 'b']})
    const users = Array.from({length: 50}, (_, i) => `00${i}`)
    await add(users.map((user) => JSON.stringify({user, event: 'exposure', time: 1772366400})).join('\n'))
    expect(counted(await report()).a).toBe(
      users.filter((user) => assign(live.project, user).experiments.e.variant === 'a').length,
    )
  })

  it('knows a row by all its content, in any format', async () => {
    const {add} = await open(THREE)
    expect((await add('user,event,time,value,order\nu,buy,2026-03-01,10,A\n')).stored).toBe(1)
    expect(
      (await add('{"Order": "A", "value": 10.0, "time": "2026-03-01T00:00:00Z", "event": "buy", "user": "u"}')).stored,
    ).toBe(0)
    expect((await add('user,event,time,value,order\nu,buy,2026-03-01,10,B\n')).stored).toBe(1)
  })

  it.each([
    ['1,exposure,03/04/2026,,', 'ambiguous'],
    ['1,exposure,2026-03-01,bb,', 'no variant "bb"'],
    ['1,buy,2026-03-01,,$5', 'not a number'],
    ['1,,2026-03-01,,', '"event" is missing'],
  ])('stores nothing if a row is %s', async (row, cause) => {
    const {add, report} = await open(THREE)
    await expect(add(`user,event,time,variant,value\n0,exposure,2026-03-01,,\n${row}\n`)).rejects.toThrow(
      new RegExp(`events:3: .*${cause}`),
    )
    expect(counted(await report())).toEqual({control: 0, b: 0, c: 0})
  })

  it("reads PlanOut's log, of this experiment only, also after the member is removed", async () => {
    const history = [
      {add: 'second try', segments: 1, script: "x = uniformChoice(choices=['a', 'b'], unit=userid);"},
      {remove: 'second try'},
    ]
    const {add, report} = await open({namespace: 'ns', segments: 9, history})
    const line = (name, userid, x) =>
      JSON.stringify({
        name,
        time: 1772366400,
        salt: 's',
        inputs: {userid},
        params: {x},
        event: 'exposure',
        checksum: 'abc',
      })
    expect(
      await add(
        [line('ns-second-try', 1, 'b'), line('ns-second-try', 2, 'b'), line('other', 3, 'a')].join('\n'),
        'ns/second try',
      ),
    ).toMatchObject({stored: 2, skipped: 1})
    expect(counted(await report({}, 'ns/second try'))).toEqual({'x=a': 0, 'x=b': 2})
    await expect(add(line('ns-second-try', 4, 'old'), 'ns/second try')).rejects.toThrow('no variant "x=old"')
  })

  it('leaves out users whom a script does not enrol, and does not guess a missing input', async () => {
    const {add} = await open(
      "if (country != 'PT') { return false; } x = bernoulliTrial(p=0.5, unit=userid);",
      'e.planout',
    )
    expect(await add('user,event,time,country\n1,exposure,2026-03-01,PT\n2,exposure,2026-03-01,US\n')).toMatchObject({
      stored: 1,
      not_enrolled: 1,
    })
    await expect(add('user,event,time\n1,exposure,2026-03-01\n')).rejects.toThrow(
      'cannot be computed without "country"',
    )
  })
})

describe('dummy data', () => {
  it('repeats with its seed, and is replaced by the next', async () => {
    const {seed, report} = await open(THREE)
    const reports = []
    for (const value of [1, 2, 1]) reports.push(await seed({seed: value, end: '2026-03-05'}).then(() => report()))
    expect(reports[2]).toEqual(reports[0])
    expect(reports[1]).not.toEqual(reports[0])
  })

  it('follows the weights, the bounds and the rates', async () => {
    const {seed, report} = await open({
      variants: [
        {name: 'control', weight: 8},
        {name: 'b', weight: 2},
        {name: 'c', weight: 2},
        {name: 'off', weight: 0},
      ],
    })
    await seed({days: 200, min: 1000, max: 2000, rates: new Map([['c', 0.9]])})
    const {variations, srm} = await report()
    const daily = variations.map(({history}) => history.map((day) => day.participant_count))
    expect(
      daily.map((counts, i) =>
        counts.every((count) => count >= [1000, 250, 250, 0][i] && count <= [2000, 500, 500, 0][i]),
      ),
    ).toEqual([true, true, true, true])
    expect([srm.ok, ...variations.map(({rate}) => rate)]).toEqual([
      true,
      expect.closeTo(1 / 4, 2),
      expect.closeTo(1 / 3, 2),
      expect.closeTo(0.9, 2),
      null,
    ])
  })

  it("has a script's cells, in their shares", async () => {
    const {seed, report} = await open(
      'on = bernoulliTrial(p=0.5, unit=userid); f = randomFloat(min=0, max=1, unit=userid); if (on) { n = randomInteger(min=1, max=2, unit=userid); }',
      'e.planout',
    )
    await seed()
    expect((await report()).variations.map((row) => [row.variation_pk, row.expected_share, row.is_control])).toEqual([
      ['on=0', 0.5, true],
      ['on=1,n=1', 0.25, false],
      ['on=1,n=2', 0.25, false],
    ])
  })
})
