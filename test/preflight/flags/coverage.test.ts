import {expect, it} from 'vitest'
import {diff} from '../../../src/index.js'
import {load} from '../../support/projects.js'

const covering = (coverage) =>
  load({
    'experiments/gb.json': {features: {f: {defaultValue: 0, rules: [{variations: [0, 1], coverage, hashVersion: 2}]}}},
  })

it('names raised coverage as the cause, and not the weights', async () => {
  const result = JSON.stringify(await diff(await covering(0.2), await covering(0.4), {users: 500}))
  expect(result).toMatch(/coverage of .* changed from 20% to 40%/)
  expect(result).not.toContain('weights')
})
