import {readdirSync} from 'node:fs'
import path from 'node:path'
import vm from 'node:vm'
import {build} from 'esbuild'
import {beforeAll, expect, it} from 'vitest'
import {assign} from '../../src/index.js'
import {projectLabels} from '../../src/project/identity/hashes.js'
import {load, ROOT} from '../support/projects.js'

const CORE = path.join(ROOT, 'src/core')
const MODULES = readdirSync(CORE, {recursive: true, encoding: 'utf8'}).filter((name) => name.endsWith('.ts'))

// Every module is loaded, also those that assigning does not need.
const APP = `
  ${MODULES.map((name) => `import ${JSON.stringify(`./${name}`)}`).join('\n')}
  import {Assigner} from './engine/assign.js'
  import {Block} from './engine/bulk/block.js'
  import {Evaluator} from './engine/evaluator.js'

  globalThis.assignAll = (project, labels, users) => {
    const assigner = new Assigner(new Evaluator(project, new Block(users.length)), labels)
    return assigner.assignAll(users.map(({id, context}) => ({id, context: assigner.contexts.read(context)})))
  }
`

const PROJECT = {
  'experiment.yaml': {attributes: {plan: {type: 'string'}}},
  'controls.yaml': ['Debug', 'Chat'].map((name) => ({name, type: 'bool', fallback: false})),
  'rules.yaml': [
    {ID: 'staff', when: '(in-list "staff" user-id)', Config: {Debug: true}},
    {ID: 'paying', when: '(= plan "pro")', Config: {Chat: true}},
  ],
  'lists/staff.txt': '7\nzoë\n',
  'experiments/banner.yaml': {variants: ['control', 'blue']},
  'experiments/price.planout': `
    cut = weightedChoice(choices=[5, 10], weights=[1, 3], unit=userid);
    if (plan == 'pro') { shown = sample(choices=['a', 'b', 'c'], draws=2, unit=[userid, cut]); }`,
  'experiments/shop.yaml': {
    namespace: 'shop',
    segments: 10,
    history: [
      {add: 'colors', segments: 4, factors: {button: ['red', 'green']}},
      {add: 'copy', segments: 4, script: 'loud = bernoulliTrial(p=0.5, unit=userid);'},
    ],
  },
  ...Object.fromEntries(
    ['planout-js', 'planout-js-compat', 'planout-go', 'wagtail'].map((runtime) => [
      `experiments/under-${runtime}.yaml`,
      {runtime, variants: ['a', 'b']},
    ]),
  ),
  'experiments/rollout.yaml': 'runtime: rocketbucket\nvariants: [{name: a, weight: 30}, {name: b, weight: 70}]',
}

const IDS = ['zoë', '用户🙂', 'long'.repeat(40), ...Array.from({length: 200}, (_, i) => String(i))]
const USERS = IDS.map((id, i) => ({id, context: {plan: i % 3 === 0 ? 'pro' : 'free'}}))

// Beyond the language, the core needs only the two text codecs.
const bare = vm.createContext({TextEncoder, TextDecoder}, {codeGeneration: {strings: false, wasm: false}})
const run = (code) => vm.runInContext(code, bare)

beforeAll(async () => {
  const {outputFiles} = await build({
    stdin: {contents: APP, resolveDir: CORE},
    bundle: true,
    platform: 'neutral',
    format: 'iife',
    write: false,
  })
  run('delete globalThis.WebAssembly')
  run(outputFiles[0].text)
})

it('loads where there is no Node, no WebAssembly and no code made from text', () => {
  for (const name of ['Buffer', 'process', 'require', 'WebAssembly']) expect(run(`typeof ${name}`)).toBe('undefined')
  for (const code of ['eval("1")', 'new Function("")']) expect(() => run(code)).toThrow('Code generation')
})

it('assigns there as the library does', async () => {
  const project = await load(PROJECT)
  const expected = USERS.map(({id, context}) => assign(project, id, context))
  expect(bare.assignAll(structuredClone(project), projectLabels(project), USERS)).toEqual(expected)

  // The users reach every part of the project.
  const seen = (pick) => new Set(expected.map(pick))
  expect(expected.filter(({controls}) => controls.Debug).map(({user}) => user)).toEqual(['zoë', '7'])
  expect(seen(({controls}) => controls.Chat)).toEqual(new Set([true, false]))
  expect(seen(({experiments}) => experiments.banner.variant)).toEqual(new Set(['control', 'blue']))
  expect(seen(({experiments}) => experiments.price.params.shown?.length)).toEqual(new Set([2, undefined]))
  expect(seen(({experiments}) => experiments.shop.experiment)).toEqual(new Set(['colors', 'copy', null]))
})
