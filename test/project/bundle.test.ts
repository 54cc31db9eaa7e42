import {createHash} from 'node:crypto'
import {cpSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {readBundle} from '../../src/core/bundle/read.js'
import {listHas} from '../../src/core/rules/user-list.js'
import {bundleOf, bundleText} from '../../src/project/bundle.js'
import {loadProject} from '../../src/project/load.js'
import {FIXTURE, operators, STORED} from '../support/bundle.js'
import {cli} from '../support/cli.js'
import {folder, load} from '../support/projects.js'

const PROJECT = path.join(FIXTURE, 'project')

describe('writing a bundle', () => {
  it('gives the stored bytes from another folder, locale and time zone', async () => {
    const copy = folder()
    cpSync(PROJECT, copy, {recursive: true})
    const env = {LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Kiritimati'}
    const {stdout} = await cli(copy, ['bundle', '--operators', path.join(FIXTURE, 'operators.mjs')], {env})
    expect(stdout).toBe(STORED)
  })

  it('leaves out all that the project marks as private', async () => {
    const text = bundleText(await loadProject(PROJECT, {operators}))
    expect(text).toContain('"staff"')
    expect(text).not.toMatch(/private|José|fixtures|\.yaml/)
  })

  it('is for one environment', async () => {
    const {environment, rules} = bundleOf(await loadProject(PROJECT, {operators, env: 'staging'}))
    expect([environment, rules.at(-1)!.name]).toEqual(['staging', 'private-staging'])
  })

  it('hashes members as the docs say, under a salt for each list', async () => {
    const ids = Array.from({length: 3000}, (_, i) => `usér-${i}`)
    const bundle = bundleOf(
      await load({
        'experiments/e.yaml': `{when: '(or (in-list "a" user-id) (in-list "b" user-id))', variants: [x, y]}`,
        'lists/a.txt': ids.join('\n'),
        'lists/b.txt': ids.join('\n'),
      }),
    )
    const start = (text) => createHash('sha1').update(text).digest().subarray(0, 6)
    for (const {salt, hashes} of bundle.lists) {
      const expected = ids.map((id) =>
        Buffer.concat([start(`${salt}.1.${id}`), start(`${salt}.2.${id}`)]).toString('base64'),
      )
      expect(hashes).toBe(expected.sort().join(''))
    }
    expect(new Set(bundle.lists.map(({salt}) => salt)).size).toBe(2)
    const list = readBundle(bundle).project.lists.get('a')!
    expect(ids.filter((id) => listHas(list, id))).toEqual(ids)
    expect(ids.filter((id) => listHas(list, `${id}x`))).toEqual([])
  })
})
