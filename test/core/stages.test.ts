import {createHash} from 'node:crypto'
import {describe, expect, it} from 'vitest'
import {assign, hashProject} from '../../src/index.js'
import {codes, load, places} from '../support/projects.js'

const IDS = Array.from({length: 400}, (_, i) => String(i))
const VARIANTS = [
  {name: 'control', params: {price: 10}},
  {name: 'annual', params: {price: 11}},
]
const pricing = (keys, others = {}) => ({'experiments/pricing.yaml': {variants: VARIANTS, ...keys}, ...others})
const stateOf = (project, id, context = {}) => assign(project, id, context).experiments.pricing

/** PlanOut's uniform number for a string. */
const uniform = (text) => parseInt(createHash('sha1').update(text).digest('hex').slice(0, 15), 16) / (2 ** 60 - 1)

describe('traffic', () => {
  it.each([5, '12.5%', 0])('of %s enrols those who pass a trial under the experiment’s salt', async (traffic) => {
    const [gated, open] = [await load(pricing({traffic})), await load(pricing({}))]
    for (const id of IDS) {
      const passes = uniform(`pricing.experiment_traffic.${id}`) <= parseFloat(traffic) / 100
      const outside = {...stateOf(open, id), enrolled: false, variant: null, params: {price: 10}}
      expect(stateOf(gated, id)).toEqual(passes ? stateOf(open, id) : outside)
    }
  })

  it('is in no hash, and neither is the status or `force`', async () => {
    const hashOf = async (keys) => hashProject(await load(pricing(keys))).map(({hash}) => hash)
    expect(await hashOf({traffic: 5, status: 'paused', force: {annual: ['ana']}})).toEqual(await hashOf({}))
  })

  it.each([
    ['101', 'out-of-range'],
    ['-1%', 'out-of-range'],
    ['half', 'schema'],
  ])('of %s is refused in its place', async (value, code) => {
    const files = {'experiments/a.yaml': `variants: [a, b]\ntraffic: ${value}\n`}
    expect(await places(files)).toEqual([`${code} experiments/a.yaml:2:10`])
  })

  it('is not portable to a system that has no such gate', async () => {
    expect(await codes(pricing({traffic: 5, runtime: 'wagtail'}))).toEqual(['not-portable'])
  })
})

describe('a status', () => {
  it('of paused gives what a draft gives', async () => {
    const [paused, draft] = [await load(pricing({status: 'paused'})), await load(pricing({status: 'draft'}))]
    expect(stateOf(paused, '1')).toEqual(stateOf(draft, '1'))
  })

  it('of archived leaves the experiment out, also for forced users', async () => {
    const project = await load(pricing({status: 'archived', force: {annual: ['ana']}}))
    expect(assign(project, 'ana').experiments).toEqual({})
  })

  it('of completed gives the winner to everyone inside `when`, whatever the traffic', async () => {
    const project = await load(pricing({status: 'completed', winner: 'annual', traffic: 0, when: '(= platform "ios")'}))
    expect(stateOf(project, '1', {platform: 'ios'})).toMatchObject({
      enrolled: false,
      variant: null,
      winner: 'annual',
      params: {price: 11},
    })
    expect(stateOf(project, '1', {platform: 'web'})).not.toHaveProperty('winner')
  })

  it('names a winning cell', async () => {
    const design = {status: 'completed', winner: {size: 2, text: 'a'}, factors: {text: ['a', 'b'], size: [1, 2]}}
    expect(stateOf(await load({'experiments/pricing.yaml': design}), '1').winner).toBe('text=a,size=2')
  })
})

describe('force', () => {
  it.each([{status: 'draft'}, {traffic: 0}, {when: 'false'}, {status: 'completed', winner: 'control'}])(
    'holds against %j, and does not enrol',
    async (keys) => {
      const state = stateOf(await load(pricing({...keys, force: {annual: ['ana', '007']}})), '007')
      expect(state).toMatchObject({enrolled: false, forced: true, variant: 'annual', params: {price: 11}})
      expect(state).not.toHaveProperty('winner')
    },
  )

  it('reaches a member from any segment', async () => {
    const history = [{add: 'one', segments: 1, factors: {size: [1, 2]}, force: {'size=2': IDS}}]
    const project = await load({'experiments/shop.yaml': {namespace: 'shop', segments: 100, history}})
    for (const id of IDS.slice(0, 20))
      expect(assign(project, id).experiments.shop).toMatchObject({experiment: 'one', forced: true, params: {size: 2}})
  })

  it('refuses an unknown arm, and a user in two', async () => {
    expect(await codes(pricing({force: {anual: ['ana']}}))).toEqual(['unknown-name'])
    expect(await codes(pricing({force: {annual: ['ana'], control: ['ana']}}))).toEqual(['duplicate-name'])
  })
})

describe('environments', () => {
  const declared = {'experiment.yaml': {environments: ['production', 'staging']}}

  it('lay their keys over the default, and choose their rules', async () => {
    const files = pricing(
      {status: 'draft', environments: {staging: {status: 'live'}}},
      {
        ...declared,
        'controls.yaml': [{name: 'Chat', type: 'bool', fallback: false}],
        'rules.yaml': [{ID: 'testers', environments: ['staging'], when: 'true', Config: {Chat: true}}],
      },
    )
    const seen = async (env) => {
      const {controls, experiments} = assign(await load(files, {env}), '1')
      return [controls.Chat, experiments.pricing.enrolled]
    }
    expect([await seen(undefined), await seen('staging')]).toEqual([
      [false, false],
      [true, true],
    ])
    await expect(load(files, {env: 'stagin'})).rejects.toThrow('There is no environment "stagin"')
  })

  it('may not differ in design, or be undeclared', async () => {
    expect(await codes(pricing({environments: {staging: {salt: 'x'}}}, declared))).toEqual(['schema'])
    expect(await codes(pricing({environments: {qa: {traffic: 1}}}, declared))).toEqual(['unknown-name'])
  })

  it('are all linted, and share the report of one mistake', async () => {
    const files = pricing({environments: {staging: {status: 'completed', winner: 'none'}}, control: 'x'}, declared)
    expect(await codes(files)).toEqual(['unknown-name', 'unknown-name'])
  })
})
