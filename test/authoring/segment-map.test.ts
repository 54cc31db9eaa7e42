import {expect, it} from 'vitest'
import {segmentMap} from '../../src/authoring/segment-map.js'
import type {Namespace} from '../../src/core/model/project.js'

it('maps a million segments in a few columns, each area true to its share', () => {
  const everyFourth = (first: number) => Array.from({length: 250_000}, (_, i) => first + 4 * i)
  const members = [0, 1].map((first) => ({name: `m${first}`, segments: everyFourth(first)}))
  const map = segmentMap({segments: 1_000_000, members} as Namespace)
  expect(map.free).toBe(500_000)
  expect(map.members[1]!.patches).toHaveLength(200)
  expect(map.members[1]!.patches[100]).toEqual({from: 0.5, width: 0.005, share: 0.25, above: 0.25})
})
