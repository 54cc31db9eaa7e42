import path from 'node:path'
import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {assign, diff} from '../../src/index.js'
import {cli, commitAll, git} from '../support/cli.js'
import {drawingScript, seeded} from '../support/generators.js'
import {folder, load, write} from '../support/projects.js'

const weighted = (control, blue) => ({
  variants: [
    {name: 'control', weight: control},
    {name: 'blue', weight: blue},
  ],
})
const between = async (before, after, options = {}) =>
  diff(await load(before), await load(after), {users: 2000, ...options})

it('counts as comparing two runs of assign would', async () => {
  const set = {page: 'home', age: 20}
  const side = (script, segments) => ({
    'experiments/s.planout': script,
    'experiments/n.yaml': {
      namespace: 'n',
      segments: 5,
      defaults: {coin: 0},
      history: [
        {add: 'a', segments, script},
        {add: 'b', segments: 1, variants: ['x', 'y']},
      ],
    },
  })
  const property = fc.asyncProperty(
    drawingScript,
    drawingScript,
    fc.boolean(),
    fc.integer({min: 1, max: 4}),
    async (one, other, edited, segments) => {
      const [before, after] = [await load(side(one, 2)), await load(side(edited ? other : one, segments))]
      const pairs = Array.from({length: 300}, (_, n) =>
        [before, after].map((project) => assign(project, String(n), set).experiments),
      )
      for (const {name, entered, left, switched} of (await diff(before, after, {users: 300, set})).experiments) {
        const count = (test) => pairs.filter(([a, b]) => test(a[name], b[name])).length
        const outcome = ({experiment, variant, params}) =>
          JSON.stringify([experiment, variant, Object.entries(params).sort()])
        expect({entered, left, switched}).toEqual({
          entered: count((a, b) => !a.enrolled && b.enrolled),
          left: count((a, b) => a.enrolled && !b.enrolled),
          switched: count((a, b) => a.enrolled && b.enrolled && outcome(a) !== outcome(b)),
        })
      }
    },
  )
  await fc.assert(property, seeded(60))
})

describe('an edit', () => {
  it('to weights moves whom PlanOut for Python moves', async () => {
    const {experiments, ok} = await between(
      {'experiments/weights.yaml': weighted(50, 50)},
      {'experiments/weights.yaml': weighted(60, 40)},
      {users: 20_000, maxSwitched: 10},
    )
    expect([ok, experiments]).toMatchObject([
      false,
      [
        {
          transitions: [{from: 'blue', to: 'control', count: 2001}],
          causes: ['the weights changed from 50/50 to 60/40'],
        },
      ],
    ])
  })

  it('to the middle of a history is named as the cause', async () => {
    const shop = (...names) => ({
      'experiments/shop.yaml': {
        namespace: 'shop',
        segments: 100,
        history: names.map((add) => ({add, segments: add === 'a' ? 30 : 20, variants: ['x', 'y']})),
      },
    })
    const [entry] = (await between(shop('a'), shop('b', 'a'), {users: 5000})).experiments
    expect(entry).toMatchObject({
      entered: 1740,
      left: 779,
      switched: 260,
      causes: expect.arrayContaining([expect.stringContaining('history gives a other segments')]),
    })
  })

  it('to the order of factors is no change', async () => {
    const {experiments} = await between(
      {'experiments/f.yaml': 'factors: {a: [1, 2], b: [1, 2]}'},
      {'experiments/f.yaml': 'factors: {b: [1, 2], a: [1, 2]}'},
    )
    expect(experiments).toMatchObject([{change: 'same', switched: 0}])
  })

  it('to the status makes users enter or leave', async () => {
    const {experiments} = await between(
      {'experiments/e.yaml': weighted(1, 1)},
      {'experiments/e.yaml': {...weighted(1, 1), status: 'completed', winner: 'blue'}},
    )
    expect(experiments).toMatchObject([{change: 'changed', left: 2000, switched: 0}])
  })

  it('to a rule shows the values that users move between', async () => {
    const launch = (when) => ({
      'controls.yaml': [{name: 'Size', type: 'int', fallback: 1}],
      'rules.yaml': [{ID: 'big', when, Config: {Size: 2}}],
    })
    const {controls} = await between(launch('(= user-id "5")'), launch('(one-of user-id "6" "7")'))
    expect(controls).toMatchObject([
      {
        change: 'changed',
        switched: 3,
        transitions: [
          {from: 1, to: 2, count: 2},
          {from: 2, to: 1, count: 1},
        ],
      },
    ])
  })

  it("to a file's name looks like a rename", async () => {
    const {renames} = await between(
      {'experiments/old.yaml': weighted(1, 2)},
      {'experiments/new.yaml': weighted(1, 2), 'experiments/other.yaml': weighted(1, 1)},
    )
    expect(renames).toMatchObject([{from: 'old', to: 'new', reshuffles: true, enrolled_on_both: 2000}])
    // Two independent 1:2 splits disagree for 4 users in 9.
    expect(renames[0].switched / 2000).toBeCloseTo(4 / 9, 1)
  })

  it('to weights counts against the limit, also under a new name with the old salt', async () => {
    const old = {'experiments/old.yaml': {salt: 's', ...weighted(1, 1)}}
    const renamed = await between(old, {'experiments/new.yaml': {salt: 's', ...weighted(1, 1)}}, {maxSwitched: 0})
    const edited = await between(old, {'experiments/new.yaml': {salt: 's', ...weighted(1, 9)}}, {maxSwitched: 0})
    expect([renamed.over_limit, edited.over_limit]).toEqual([[], ['new']])
    expect(edited.renames[0].switched / 2000).toBeCloseTo(0.4, 1)
  })
})

describe('--base', () => {
  it('reads a project in a subfolder of a commit, and leaves the working tree alone', () => {
    const root = commitAll(folder({'ab tests/experiments/é.yaml': weighted(1, 0), 'ab tests/lists/x.txt': '1'}))
    write(root, {'ab tests/experiments/é.yaml': weighted(0, 1), 'fresh/experiments/a.yaml': weighted(1, 1)})
    const status = git(root, 'status', '--porcelain')
    const expected = [{name: 'é', switched: 10}]
    expect(
      cli(root, ['diff', '--base', 'HEAD', 'ab tests', '--users', '10', '--json']).json().experiments,
    ).toMatchObject(expected)
    expect(
      cli(path.join(root, 'ab tests'), 'diff --base HEAD experiments/é.yaml --users 10 --json').json().experiments,
    ).toMatchObject(expected)
    expect(cli(root, 'diff --base HEAD fresh --json').json().experiments).toMatchObject([{change: 'added'}])
    expect(git(root, 'status', '--porcelain')).toBe(status)
  })

  it.each(['nowhere', '--output=x', '$(touch x)'])('exits 2 for the ref %s', (ref) => {
    const root = commitAll(folder({'experiments/a.yaml': weighted(1, 1)}))
    expect(cli(root, ['diff', `--base=${ref}`])).toMatchObject({status: 2, stderr: expect.stringContaining(ref)})
    expect(git(root, 'status', '--porcelain')).toBe('')
  })

  it('exits 2 outside a repository', () => {
    const root = folder({'experiments/a.yaml': weighted(1, 1)})
    expect(cli(root, 'diff --base HEAD', {env: {GIT_CEILING_DIRECTORIES: path.dirname(root)}})).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not in a git repository'),
    })
  })
})

it('moves every experiment with --to-runtime, and escapes names in Markdown', () => {
  const root = folder({'experiments/move.yaml': {runtime: 'planout', variants: ['a|<b>', '@team']}})
  const {stdout} = cli(root, 'diff --to-runtime planout-js --users 5000 --format markdown')
  // The counts are those of PlanOut for Python beside npm planout.
  expect(stdout).toContain('| a\\|&lt;b> | @&#8203;team | 1,248 |')
  expect(stdout).toContain('2,507 of 5,000')
})
