import {readdirSync} from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {assign, compile, loadProject} from '../../src/index.js'
import {anyId, drawingScript, seeded} from '../support/generators.js'
import {folder, load, loadScript, read, ROOT} from '../support/projects.js'

const RECORDED = path.join(ROOT, 'test/fixtures/recorded')

/** The compatible bundle divides in decimal, so a float may differ in its last bit. */
function allowingLastBit(value) {
  if (typeof value === 'number' && !Number.isInteger(value)) return expect.closeTo(value, 12)
  if (Array.isArray(value) || typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, allowingLastBit(item)]))
}

describe('outputs recorded from the real systems', () => {
  it.each(readdirSync(RECORDED))('%s', async (name) => {
    const {files, users} = JSON.parse(read(RECORDED, name))
    const project = await loadProject(path.join(folder(files), files['config.json'] ? 'config.json' : ''))
    for (const {inputs, experiments} of users) {
      const actual = assign(project, inputs.userid, inputs).experiments
      for (const [experiment, expected] of Object.entries(experiments)) {
        expect(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[experiment][key]]))).toEqual(
          allowingLastBit(expected),
        )
      }
    }
  })
})

describe.each([
  ['planout-js', 'planout/dist/planout.js', (params) => params],
  ['planout-js-compat', 'planout/dist/planout_core_compatible.js', allowingLastBit],
])('%s beside npm planout', (runtime, bundle, expected) => {
  const planout = createRequire(import.meta.url)(bundle)
  const users = fc.array(fc.record({userid: anyId, page: fc.constantFrom('home', 'cart', ''), age: fc.nat(60)}), {
    minLength: 6,
    maxLength: 6,
  })

  it('gives the same params for generated scripts', async () => {
    const property = fc.asyncProperty(drawingScript, users, async (source, people) => {
      const project = await loadScript(source, {runtime})
      for (const inputs of people) {
        const theirs = new planout.Interpreter(compile(source), 's', inputs).getParams()
        expect(assign(project, inputs.userid, inputs).experiments.s.params).toEqual(expected(theirs))
      }
    })
    await fc.assert(property, seeded(250))
  })

  function theirNamespace(size, history, inputs) {
    class Member extends planout.Experiment {
      configureLogger() {}
      log() {}
      previouslyLogged = () => true
      getParamNames = () => ['pick']
      setup() {
        this.setName('member')
      }
      assign(params, {userid}) {
        params.set('pick', new planout.Ops.Random.UniformChoice({choices: [1, 2, 3, 4, 5], unit: userid}))
      }
    }
    class Space extends planout.Namespace.SimpleNamespace {
      setupDefaults() {
        this.numSegments = size
      }
      setup() {
        this.setName('ns')
        this.setPrimaryUnit('userid')
      }
      setupExperiments() {
        for (const step of history) {
          if (step.add) this.addExperiment(step.add, Member, step.segments)
          else this.removeExperiment(step.remove)
        }
      }
    }
    const space = new Space({...inputs})
    const experiment = space.segmentAllocations[space.getSegment()] ?? null
    return {segment: space.getSegment(), experiment, params: experiment ? {pick: space.get('pick')} : {}}
  }

  /** Turns wishes into a history that is possible: nothing is over-allocated, and only active members are removed. */
  function historyOf(size, wishes) {
    const active = new Map()
    return wishes.map(({removes, amount}, i) => {
      const free = size - [...active.values()].reduce((sum, count) => sum + count, 0)
      if (free > 0 && (!removes || active.size === 0))
        return {add: `m ${i}`, segments: active.set(`m ${i}`, 1 + (amount % free)).get(`m ${i}`)}
      const name = [...active.keys()][amount % active.size]
      active.delete(name)
      return {remove: name}
    })
  }

  it('puts users in the same member of generated namespaces', async () => {
    const wishes = fc.array(fc.record({removes: fc.boolean(), amount: fc.nat(40)}), {minLength: 1, maxLength: 7})
    const property = fc.asyncProperty(
      fc.integer({min: 1, max: 40}),
      wishes,
      users,
      async (segments, wanted, people) => {
        const history = historyOf(segments, wanted)
        const steps = history.map((step) => (step.add ? {...step, factors: {pick: [1, 2, 3, 4, 5]}} : step))
        const project = await load({'experiments/ns.yaml': {namespace: 'ns', runtime, segments, history: steps}})
        for (const inputs of people) {
          const {segment, experiment, params} = assign(project, inputs.userid).experiments.ns
          expect({segment, experiment, params}).toEqual(theirNamespace(segments, history, inputs))
        }
      },
    )
    await fc.assert(property, seeded(80))
  })
})
