import {readdirSync, readFileSync, renameSync} from 'node:fs'
import path from 'node:path'
import Ajv from 'ajv'
import {describe, expect, it} from 'vitest'
import {parse} from 'yaml'
import {addExperiment, openForAdding} from '../../src/authoring/addition.js'
import {declareWinner, startExperiment} from '../../src/authoring/steps/lifecycle.js'
import {listExperiments} from '../../src/authoring/listing.js'
import {createProject} from '../../src/authoring/scaffold.js'
import {lint, loadProject, runTests, simulate} from '../../src/index.js'
import {checkLock, updateLock} from '../../src/project/identity/lock-update.js'
import {cli} from '../support/cli.js'
import {folder, read, ROOT} from '../support/projects.js'

describe('init and new', () => {
  async function scaffolded(runtime) {
    const root = folder()
    await createProject(root, runtime, 'userid')
    await addExperiment(await openForAdding(root, {}), {name: 'pricing', variants: ['a', '007', 'true']})
    return root
  }

  it.each(['planout', 'planout-js', 'planout-js-compat', 'planout-go', 'rocketbucket', 'wagtail'])(
    'write a %s project that passes every check',
    async (runtime) => {
      const root = await scaffolded(runtime)
      expect((await lint(root)).diagnostics).toEqual([])
      expect(runTests(await loadProject(root))).toMatchObject({passed: 1, failed: 0})
      expect(['banner', 'pricing'].map((name) => cli(root, `simulate --check --only ${name}`).status)).toEqual([0, 0])
    },
  )

  it('write the salt out, so that a rename moves nobody', async () => {
    const root = await scaffolded('planout')
    const splits = async () =>
      (await simulate(await loadProject(root), {users: 500})).experiments.map((each) => each.splits)
    const before = await splits()
    renameSync(path.join(root, 'experiments/pricing.yaml'), path.join(root, 'experiments/renamed.yaml'))
    expect(await splits()).toEqual(before)
  })

  it('never overwrite', () => {
    const root = folder({'experiments/pricing.yaml': 'mine: ['})
    expect(['init', 'new pricing', 'new ../escape', 'new'].map((step) => cli(root, step).status)).toEqual([2, 2, 2, 2])
    expect([readdirSync(root), read(root, 'experiments/pricing.yaml')]).toEqual([['experiments'], 'mine: ['])
  })
})

describe('the JSON Schemas', () => {
  const validator = (file) => new Ajv({strict: false}).compile(JSON.parse(readFileSync(file, 'utf8')))

  it('accept the files that init wires them to', () => {
    const root = folder()
    const files = cli(root, 'init --json')
      .json()
      .files.filter((file) => file.endsWith('.yaml'))
    const accepted = files.map((file) =>
      validator(path.join(root, path.dirname(file), /\$schema=(.*)/.exec(read(root, file))[1]))(
        parse(read(root, file)),
      ),
    )
    expect(accepted).toEqual([true, true, true, true, true])
  })

  it.each([
    ['namespace', read(ROOT, 'examples/storefront/experiments/checkout.yaml'), true],
    ['rules', '[{id: a, SelectionExpression: "true", Config: {}}]', true],
    ['rules', '[{ID: a, Config: {}}]', false],
    ['experiment', '{stauts: draft, variants: [a]}', false],
  ])('judge a %s file as the readers do (%#)', (name, text, valid) => {
    expect(validator(path.join(ROOT, `dist/schemas/${name}.schema.json`))(parse(text))).toBe(valid)
  })
})

describe('start and winner', () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')

  it.each([
    [
      'e.yaml',
      '# top\nstatus:   draft # soon\n\n# arms\nvariants: [a, b]\n',
      'b',
      '# top\nstatus:   completed # soon\n\nwinner: b\n# arms\nvariants: [a, b]\n',
    ],
    [
      'e.yaml',
      'status: draft\ndescription: |\n  # text\nvariants: ["007", b]',
      '007',
      'status: completed\ndescription: |\n  # text\nwinner: "007"\nvariants: ["007", b]',
    ],
    [
      'e.yaml',
      '{status: draft, factors: {n: [1, 2], t: [x]}}',
      't=x,n=2',
      '{status: completed, winner: {n: 2, t: x}, factors: {n: [1, 2], t: [x]}}',
    ],
    [
      'e.json',
      '{\n  "status": "draft",\n  "variants": ["a", "b"]\n}',
      'a',
      '{\n  "status": "completed",\n  "winner": "a",\n  "variants": ["a", "b"]\n}',
    ],
    [
      'e.yaml',
      utf16('status: draft\r\nvariants: [é, b]\r\n'),
      'é',
      utf16('status: completed\r\nwinner: é\r\nvariants: [é, b]\r\n'),
    ],
  ])('change only their own keys, and keep the lock current (%#)', async (name, before, winner, after) => {
    const root = folder({[`experiments/${name}`]: before})
    await updateLock(await loadProject(root), [])
    for (const step of [() => startExperiment(root, 'e'), () => declareWinner(root, 'e', winner)]) {
      await step()
      expect((await checkLock(await loadProject(root))).changes).toEqual([])
    }
    expect(readFileSync(path.join(root, 'experiments', name))).toEqual(Buffer.from(after))
  })

  it("reach a namespace's member and a RocketBucket experiment", async () => {
    const root = folder({
      'experiments/n.yaml':
        'namespace: n\nsegments: 4\nhistory:\n  - add: m\n    segments: 1\n    script: x = bernoulliTrial(p=0.5, unit=userid); y = x * 10;\n',
      'experiments/r.json': {experiments: [{name: 'r', buckets: [{name: 'a', percent: 100}]}]},
    })
    expect(listExperiments(await loadProject(root))).toMatchObject([
      {name: 'n/m', traffic: 0.25},
      {name: 'r', status: 'draft', traffic: 0},
    ])
    expect([cli(root, 'winner n/m x=1 --json').json().winner, cli(root, 'start r').status]).toEqual([{x: 1, y: 10}, 0])
    expect(listExperiments(await loadProject(root))).toMatchObject([
      {status: 'completed'},
      {status: 'live', runtime: 'rocketbucket'},
    ])
  })

  it.each([
    ['variants: [gray, blue]', 'winner e bleu', 'Did you mean "blue"'],
    ['status: draft\nvariants: [a, b]', 'winner e a', 'draft'],
    ['script: a = bernoulliTrial(p=0.5, unit=userid); price = base * a;', 'winner e a=1', '"price" still differs'],
    [
      'namespace: e\nsegments: 2\nhistory:\n- &one {add: c, segments: 1, status: draft, variants: [x]}\n- {<<: *one, add: d}',
      'start e/c',
      'something else',
    ],
  ])('refuse what would go wrong (%#)', (text, step, reason) => {
    const root = folder({'experiments/e.yaml': text})
    expect(cli(root, step)).toMatchObject({status: 2, stderr: expect.stringContaining(reason)})
    expect(read(root, 'experiments/e.yaml')).toBe(text)
  })
})

describe('gen-factorial', () => {
  it('types levels as JSON would, and keeps the order of factors', () => {
    const {json, stderr} = cli(ROOT, ['gen-factorial', '--factor', '2=007,#0f0,1.5,true', '--factor', '1=a b'])
    expect(json().seq.map((set) => [set.var, set.value.choices])).toEqual([
      ['2', ['007', '#0f0', 1.5, true]],
      ['1', ['a b']],
    ])
    expect(stderr).toContain('4 cells')
  })

  it('writes one design in three formats', () => {
    const root = folder()
    const input = '{"color": ["#0f0", "a, b", "no", "1"], "size": [-1, {"op": "x"}]}'
    const hashes = ['json', 'planout', 'yaml'].map((format) => {
      cli(root, `gen-factorial - --unit device --format ${format} -o ${format}/design.${format}`, {input})
      return cli(root, `hash ${format}/design.${format} --json`).json().hashes[0].hash
    })
    expect(new Set(hashes).size).toBe(1)
  })

  it.each([
    ['--factor a=1,1'],
    ['--factor a=1,,2'],
    ['--factor a='],
    ['--factor a=1 --factor a=2'],
    ['--factor userid=1,2'],
    ['-', 'color:\n  - #0f0\n'],
    ['--json'],
  ])('exits 2 for %s', (args, input) => {
    expect(cli(ROOT, `gen-factorial ${args}`, {input})).toMatchObject({status: 2, stdout: ''})
  })
})
