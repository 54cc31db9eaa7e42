import {expect, it} from 'vitest'
import {hashProject} from '../../src/index.js'
import {load} from '../support/projects.js'

const get = (name) => ({op: 'get', var: name})
const set = (name, value) => ({op: 'set', var: name, value})
const compiled = (...seq) => load({'experiments/s.json': {op: 'seq', seq}})

it('gives the checksum that PlanOut for Python logged', async () => {
  const project = await compiled(set('tier', {op: 'randomInteger', min: 0, max: 9999, unit: get('userid')}))
  expect(hashProject(project)).toMatchObject([{logged_checksum: '545621e0'}])
})

it('knows the checksum of each path through a script', async () => {
  const cond = [
    {if: get('out'), then: {op: 'return', value: false}},
    {if: get('p'), then: set('a', get('p'))},
    {if: true, then: set('b', get('q'))},
  ]
  const {experiments} = await compiled({op: 'cond', cond}, set('c', get('r')), set('d', 1))
  // From Python's json and hashlib, with a salt in a, b and c; in none; in a and c; in b and c.
  expect(experiments[0].checksums).toEqual(['185eba48', '8f2b7279', '21db4fa1', '2de3d8f3'])
})

it('stops at a cap when the paths are too many', async () => {
  const branches = Array.from({length: 40}, (_, n) => ({
    op: 'cond',
    cond: [{if: get('p'), then: set(`v${n}`, get('p'))}],
  }))
  expect((await compiled(...branches)).experiments[0].checksums.length).toBeLessThan(1100)
})
