import {createRequire} from 'node:module'
import path from 'node:path'
import {expect, it} from 'vitest'
import {compileFile} from '../../src/authoring/compile.js'
import {assign, compile, loadProject} from '../../src/index.js'
import {folder} from '../support/projects.js'

const {Interpreter} = createRequire(import.meta.url)('planout')

const variants = [
  {name: 'annual', params: {price: 11, look: {op: 'bold', sizes: [1, {op: 2}]}}},
  {name: 'control', params: {price: 10, note: null}},
  {name: 'weekly', params: {price: 0, tags: ['a', {op: 'b'}]}},
]
const weighted = variants.map((variant, i) => ({...variant, weight: [1, 7, 2.5][i]}))
const factors = {size: [1, 2], text: ['a', 'b', 'c']}
const script =
  'on = bernoulliTrial(p=0.7, unit=userid); if (!on) { return false; } n = randomInteger(min=1, max=3, unit=userid);'
const force = {weekly: ['ana', '42'], annual: ['007']}
const USERS = ['ana', '007', ...Array.from({length: 9998}, (_, i) => String(i + 1))]

function files(experiment) {
  const root = folder({
    'experiment.yaml': {runtime: 'planout-js', environments: ['production', 'staging']},
    'experiments/x.yaml': experiment,
  })
  return {root, file: path.join(root, 'experiments/x.yaml')}
}

it.each([
  ['variants', {variants}, 10_000],
  ['weights, a gate, a salt and force', {variants: weighted, traffic: 12.5, salt: 'other', force}, 10_000],
  ['factors', {factors, traffic: 40, force: {'text=b,size=2': ['42']}}, 10_000],
  ['a script', {script, traffic: 60}, 10_000],
  ['another environment', {variants, status: 'draft', environments: {staging: {status: 'live', traffic: 30}}}, 500],
  ['traffic 0', {variants, traffic: 0, force}, 500],
  ['a draft', {variants, status: 'draft', force}, 500],
  ['a paused script', {script, status: 'paused'}, 500],
  ['a winner', {variants, status: 'completed', winner: 'annual', traffic: 5, force}, 500],
  ['a winning cell', {factors, status: 'completed', winner: {size: 2, text: 'c'}}, 500],
  ['an archived one', {variants, status: 'archived', force}, 500],
])('npm planout agrees with assign on %s', async (_, experiment, users) => {
  const {root, file} = files(experiment)
  const code = JSON.parse((await compileFile(file, 'json', {env: 'staging'})).text)
  const project = await loadProject(root, {env: 'staging'})
  const [theirs, ours] = [[], []]
  for (const user of USERS.slice(0, users)) {
    const interpreter = new Interpreter(code, experiment.salt ?? 'x', {userid: user})
    theirs.push([user, interpreter.getParams(), interpreter.inExperiment()])
    const {enrolled = false, variant, params = {}} = assign(project, user).experiments.x ?? {}
    ours.push([user, experiment.variants && variant ? {variant, ...params} : params, enrolled])
  }
  expect(theirs).toEqual(ours)
})

it('forces an ID that the app passes as a number', async () => {
  const code = JSON.parse((await compileFile(files({variants, status: 'draft', force}).file, 'json')).text)
  expect([42, 7].map((userid) => new Interpreter(code, 'x', {userid}).getParams().variant)).toEqual([
    'weekly',
    undefined,
  ])
})

it('writes a plain script as it stands', async () => {
  expect(JSON.parse((await compileFile(files({script, status: 'live'}).file, 'json')).text)).toEqual(compile(script))
})

it.each([
  [{variants, when: '(= platform "ios")'}, /"x" has a "when"/],
  [{script, when: 'true'}, /"x" has a "when"/],
  [{variants: ['a', 'b'], runtime: 'wagtail'}, /runs under wagtail/],
  [{namespace: 'x', segments: 10, history: [{add: 'm', segments: 5, variants: ['a', 'b']}]}, /is a namespace/],
  [{variants: [{name: 'a', params: {variant: 1}}, 'b']}, /param "variant"/],
])('refuses what PlanOut cannot express: %#', async (experiment, message) => {
  await expect(compileFile(files(experiment).file, 'json')).rejects.toThrow(message)
})
