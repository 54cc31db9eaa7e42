import {createRequire} from 'node:module'
import {isDeepStrictEqual} from 'node:util'
import {describe, expect, it} from 'vitest'
import {assign, compile} from '../../src/index.js'
import {notPortable} from '../../src/preflight/lint/checks/not-portable.js'
import {inspectProject} from '../../src/project/load.js'
import {parseExactJson, Written} from '../../src/core/base/written.js'
import {ATTRIBUTES, mixedScripts, PEOPLE} from '../support/mixed-scripts.js'
import {codes, diagnose, folder, load, loadScript} from '../support/projects.js'

/** Twelve digits, since the compatible bundle's floats can differ in the last bit. Undefined and NaN stay apart from null. */
const plain = (params) =>
  JSON.parse(
    JSON.stringify(params, (_, value) => {
      if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return `<${value}>`
      return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(12)) : value
    }),
  )

const SAYS_IT_DIFFERS = ['not-portable', 'type-mismatch', 'out-of-range', 'bad-weights']

/** An input that is out of range, such as a probability of 2.5, must fail on both sides. */
function outcome(run) {
  try {
    return plain(run())
  } catch {
    return 'fails'
  }
}

/** `getParams` alone would swallow a failure. A `return` is thrown too. */
function runIn(Interpreter, code, inputs) {
  try {
    new Interpreter(code, 's', inputs).evaluate(structuredClone(code))
  } catch (thrown) {
    if (thrown.inExperiment === undefined) throw thrown
  }
  return new Interpreter(code, 's', inputs).getParams()
}

describe.each([
  ['planout-js', 'planout/dist/planout.js'],
  ['planout-js-compat', 'planout/dist/planout_core_compatible.js'],
])('%s beside npm planout', (runtime, bundle) => {
  it('warns of every one of 2,000 random scripts that differs', {timeout: 120_000}, async () => {
    const {Interpreter} = createRequire(import.meta.url)(bundle)
    const scripts = mixedScripts(20261220, 2000)
    const files = {
      'experiment.yaml': {runtime, attributes: ATTRIBUTES},
      ...Object.fromEntries(
        scripts.map((script, i) => [`experiments/s${i}.yaml`, {unit: 'userid', salt: 's', script}]),
      ),
    }
    const subject = await inspectProject(folder(files), {})
    const {project} = subject
    const warned = new Set(
      [...subject.problems, ...notPortable(subject)]
        .filter(({code}) => SAYS_IT_DIFFERS.includes(code))
        .map((problem) => problem.subject),
    )
    const quiet = project.experiments.filter(({name}) => !warned.has(name))

    const differences = quiet.flatMap((experiment) => {
      const script = scripts[Number(experiment.name.slice(1))]
      const alone = {...project, experiments: [experiment]}
      const code = compile(script)
      const results = PEOPLE.map((inputs) => ({
        script,
        inputs,
        ours: outcome(() => assign(alone, inputs.userid, inputs).experiments[experiment.name].params),
        theirs: outcome(() => runIn(Interpreter, structuredClone(code), inputs)),
      }))
      return results.find(({ours, theirs}) => !isDeepStrictEqual(ours, theirs)) ?? []
    })
    expect(differences).toEqual([])
    expect(quiet.length).toBeGreaterThan(600)
  })
})

const JS = ['planout-js', 'planout-js-compat']
const GO = ['planout-go']
const PYTHON = ['planout']
const ALL = [...PYTHON, ...JS, ...GO]
const COIN = 't = bernoulliTrial(p=0.5, unit=userid);'

describe('not-portable', () => {
  it.each([
    [
      `${COIN} if (t && country == 'US') { x = uniformChoice(choices=[1, 2], unit=[userid, page]); } else { x = 0; }`,
      [],
    ],
    ['n = randomInteger(min=0, max=9, unit=[userid]); if (n < 5 || age >= 18) { x = n + 1; }', []],
    [`${COIN} if (t == 1) { x = sample(choices=['a', 'b'], draws=1, unit=userid); } else if (!t) { x = 1; }`, []],
    ['r = randomFloat(min=0, max=1, unit=userid); if (r < 0.5 && staff == true) { x = 1; }', []],
    ['x = bernoulliTrial(p=0.5, unit=userid, salt=2);', ALL],
    [`v = 'a'; experiment_salt = v;`, ALL],
    [`salt_sep = '-';`, PYTHON],
    ['x = [map(a=1), 2];', PYTHON],
    ['x = sample(choices=[1, 2], draws=4 / 2, unit=userid);', [...PYTHON, ...GO]],
    ['x = bernoulliTrial(p=0.5, unit=[userid, 4 / 2]);', PYTHON],
    [`x = bernoulliTrial(p=0.5, unit=userid, salt='é');`, PYTHON],
    ['u = [userid, 1]; x = sample(choices=[1, 2], unit=u);', [...PYTHON, ...JS]],
    [`${COIN} x = t == true;`, JS],
    ['x = plan == null;', [...JS, ...GO]],
    ['if ([]) { x = 1; }', [...JS, ...GO]],
    ['x = (0 - 3) % 2;', [...JS, ...GO]],
    [`x = bernoulliTrial(p=0.5, unit=userid, salt='');`, JS],
    [`saltSeparator = '-';`, JS],
    ['x = round(2.5);', [...JS, ...GO]],
    ['x = fastSample(choices=[1, 2], unit=userid);', [...JS, ...GO]],
    [`${COIN} if (t) { x = 1; } y = x;`, [...JS, ...GO]],
    [`${COIN} x = !t || t;`, GO],
    [`${COIN} x = (!t) || t;`, []],
    [`${COIN} switch { t => x = 1; }`, GO],
    [`${COIN} x = [t];`, GO],
    [`${COIN} x = t / 2;`, GO],
    [`${COIN} x = bernoulliTrial(p=t, unit=userid);`, GO],
    [`if (country == 'GB') { country = 'UK'; }`, GO],
    ['l = [1, 2]; x = sample(choices=l, unit=userid);', GO],
    ['x = 5.5 % 2;', GO],
    [`s = 'a'; x = bernoulliTrial(p=0.5, unit=userid, full_salt=s);`, GO],
    ['x = bernoulliTrial(p=0.5, unit=[userid, 0.00000001]);', GO],
    ['x = plan ?? 1;', GO],
    ['return true;', GO],
  ])('%s', async (script, runtimes) => {
    for (const runtime of ALL) {
      const found = (await codes({'experiments/e.yaml': {runtime, script}})).filter((code) => code === 'not-portable')
      expect([runtime, found.length]).toEqual([runtime, runtimes.includes(runtime) ? 1 : 0])
    }
  })

  it('asks for the salt of a name with spaces, until one is written', async () => {
    const experiment = {name: 'price tier', variants: ['a', 'b']}
    const [{code, hint}] = await diagnose({'experiments/e.yaml': experiment})
    expect([code, hint]).toEqual(['not-portable', expect.stringContaining('salt: price-tier')])
    expect(await codes({'experiments/e.yaml': {...experiment, salt: 'price tier'}})).toEqual([])
    expect(await codes({'experiments/e.yaml': {...experiment, runtime: 'planout-go'}})).toEqual([])
  })

  it('warns of a salt that Python cannot encode', async () => {
    const experiment = {name: 'promoção', variants: ['a', 'b']}
    expect(await codes({'experiments/e.yaml': experiment})).toEqual(['not-portable'])
    expect(await codes({'experiments/e.yaml': {...experiment, runtime: 'planout-js'}})).toEqual([])
  })
})

describe('what production runs', () => {
  it('runs length(values=...) and a saltless test under Go', async () => {
    const script = 'n = length(values=[4, 5, 6]); if (bernoulliTrial(p=0.5, unit=userid)) { b = 1; }'
    const project = await load({'experiments/e.yaml': {runtime: 'planout-go', script}})
    const {experiments, explain} = assign(project, '1', {}, {explain: true})
    expect(experiments.e.params.n).toBe(3)
    expect(JSON.stringify(explain)).toContain('"e.n.1"')
  })

  it('lets a draw read the input that it replaces', async () => {
    const project = await loadScript('page = uniformChoice(choices=[page], unit=userid);')
    expect(assign(project, '1', {page: 'home'}).experiments.s.params).toEqual({page: 'home'})
  })

  it.each([
    ['planout', parseExactJson('{"price": 2.50}'), '2.5'],
    ['planout', parseExactJson('{"price": 2.0}'), '2.0'],
    ['planout-js', parseExactJson('{"price": 2.0}'), '2'],
    ['planout-go', parseExactJson('{"price": 2.0}'), '2'],
    ['planout', {price: new Written('2.10')}, '2.10'],
  ])('keeps a number in a unit a number under %s: %j', async (runtime, context, spelt) => {
    const project = await loadScript('c = bernoulliTrial(p=0.5, unit=[userid, price]); dear = price >= 2;', {runtime})
    const {experiments, explain} = assign(project, '1', context, {explain: true})
    expect(experiments.s.params.dear).toBe(true)
    expect(JSON.stringify(explain)).toContain(`"s.c.1.${spelt}"`)
  })
})
