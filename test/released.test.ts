// The lock and the store in fixtures/released were written by the first release. They must never be written again.
import {cpSync} from 'node:fs'
import path from 'node:path'
import {expect, it} from 'vitest'
import {cli} from './support/cli.js'
import {folder, read, ROOT, write} from './support/projects.js'

function released() {
  const root = folder()
  cpSync(path.join(ROOT, 'test/fixtures/released'), root, {recursive: true})
  return root
}

it('takes a released lock as up to date, and adds its records on the next write', () => {
  const root = released()
  expect(['hash --check', 'lint', 'hash --write'].map((args) => cli(root, args).status)).toEqual([0, 0, 0])
  expect(JSON.parse(read(root, 'experiment.lock'))).toMatchObject({version: 1, rules: {holdback: {unit: 'userid'}}})
})

it.each([
  ['edited', (rules) => rules.replace(' 5 ', ' 50 ')],
  ['moved down', (rules) => rules.replace(/(.*\n)([^]*)/, '$2$1')],
  ['deleted', (rules) => rules.replace(/.*\n/, '')],
])('names the one rule that was %s since a released lock', (_, edit) => {
  const root = released()
  write(root, {'rules.yaml': edit(read(root, 'rules.yaml'))})
  const {diagnostics} = cli(root, 'lint --json').json()
  expect(diagnostics.filter(({severity}) => severity !== 'advice')).toMatchObject([
    {code: 'changed-while-live', message: expect.stringMatching(/^The rule "holdback".*"portugal" and "brazil"/)},
  ])
  expect(cli(root, 'hash --write --accept holdback').status).toBe(0)
})

it('reports from a released store, and knows the rows that it holds', () => {
  const root = released()
  const variations = () => cli(root, 'report banner --store store.db --json').json().variations
  // Counted from events.csv, which the store was made from.
  const expected = [
    {variation_pk: 'control', total_participant_count: 3, total_completion_count: 1},
    {variation_pk: 'blue', total_participant_count: 2, total_completion_count: 2},
  ]
  expect(variations()).toMatchObject(expected)
  expect(cli(root, 'data banner --import events.csv --store store.db').status).toBe(0)
  expect(variations()).toMatchObject(expected)
})
