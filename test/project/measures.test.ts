import {expect, it} from 'vitest'
import {hashProject} from '../../src/index.js'
import {load, places} from '../support/projects.js'

const withMetric = (metric) => ({'experiments/a.yaml': `variants: [a, b]\nmetrics:\n  - {name: m, ${metric}}\n`})

it('reads a metric, with its defaults', async () => {
  const [full] = (await load(withMetric('type: sum, window: 1.5d, cap: 99%, cuped: true, guardrail: 10%'))).experiments
  expect(full.metrics).toEqual([
    {
      name: 'm',
      event: 'm',
      type: 'sum',
      window: 36 * 3_600_000,
      cap: {at: 99, percentile: true},
      cuped: true,
      better: 'higher',
      guardrail: 0.1,
    },
  ])
})

it.each([
  ['window: 7', 'schema', 23],
  ['window: 0d', 'out-of-range', 23],
  ['cap: 5', 'schema', 20],
  ['type: sum, cap: 101%', 'out-of-range', 31],
  ['guardrail: 10', 'schema', 26],
  ['type: mean', 'schema', 21],
])('refuses %s in its place', async (metric, code, column) => {
  expect(await places(withMetric(metric))).toEqual([`${code} experiments/a.yaml:3:${column}`])
})

it('hashes none of it', async () => {
  const hashOf = async (keys) =>
    hashProject(await load({'experiments/a.yaml': {variants: ['a', 'b'], ...keys}}))[0].hash
  expect(await hashOf({metrics: ['m'], sample_size: 900, data: {from: 'a.csv'}})).toBe(await hashOf({}))
})
