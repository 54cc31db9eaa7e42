import {createHash} from 'node:crypto'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {checkNewName} from '../../src/authoring/addition.js'
import {compileFile} from '../../src/authoring/compile.js'
import {listExperiments} from '../../src/authoring/listing.js'
import {leftToTheirSystems} from '../../src/core/flags/systems.js'
import {findWithHistory} from '../../src/core/model/queries.js'
import {loadProject} from '../../src/index.js'
import {assign} from '../../src/preflight/assign/users.js'
import {bundleOf} from '../../src/project/bundle.js'
import {hashProject} from '../../src/project/identity/hashes.js'
import {checkLock, updateLock} from '../../src/project/identity/lock-update.js'
import {Snapshot} from '../../src/server/snapshot.js'
import {codes, folder, load, write} from '../support/projects.js'

const search = {state: 'ENABLED', variants: {on: true, off: false}, defaultVariant: 'off'}
const flagd = (more = {}) => ({flags: {search: {...search, ...more}}})
const features = {color: {defaultValue: 'red'}}
const MIXED = {
  'experiments/banner.yaml': {variants: ['a', 'b']},
  'experiments/flagd.json': flagd(),
  'experiments/growthbook.json': {status: 200, experiments: [], features},
}

const runtimes = async (files, options?) => listExperiments(await load(files, options)).map(({runtime}) => runtime)

describe('recognition', () => {
  it('reads both systems beside an experiment', async () => {
    expect(await runtimes(MIXED)).toEqual(['planout', 'flagd', 'growthbook'])
  })

  it('reads bare features whose names are keys of other formats', async () => {
    const bare = {history: {defaultValue: 1}, variants: {defaultValue: 2}, op: {rules: [{force: 3}]}}
    const {flags} = await load({'experiments/f.json': bare})
    expect(flags.map(({name}) => name)).toEqual(['history', 'variants', 'op'])
  })

  it('leaves RocketBucket a config that also has features', async () => {
    const experiments = [{name: 'e', enabled: true, buckets: [{name: 'a', percent: 100}]}]
    await expect(load({'experiments/r.json': {experiments, features}})).rejects.toThrow('"features" is not known')
  })

  it('refuses a name that is taken', async () => {
    expect(await codes({...MIXED, 'experiments/search.yaml': {variants: ['a', 'b']}})).toEqual(['duplicate-name'])
    expect(await codes({...MIXED, 'experiments/again.json': flagd()})).toEqual(['duplicate-name'])
  })
})

describe('a runtime', () => {
  const listed = {...MIXED, 'experiment.yaml': {runtime: ['flagd-legacy', 'planout-js']}}

  it.each([
    [{}, ['planout-js', 'flagd-legacy']],
    [{runtime: 'flagd'}, ['planout-js', 'flagd']],
    [{runtime: 'growthbook'}, ['planout-js', 'flagd-legacy']],
    [{runtime: 'planout-go'}, ['planout-go', 'flagd-legacy']],
    [{forcedRuntime: 'flagd'}, ['planout-js', 'flagd']],
    [{forcedRuntime: 'wagtail'}, ['wagtail', 'flagd-legacy']],
  ])('applies only to its own files: %j', async (options, expected) => {
    expect(await runtimes(listed, options)).toEqual([...expected, 'growthbook'])
  })

  it('is listed once for each system', async () => {
    expect(await codes({...MIXED, 'experiment.yaml': {runtime: ['flagd', 'flagd-legacy']}})).toEqual(['schema'])
  })
})

describe("a flag's hash", () => {
  const hashOf = async (file, options?) => hashProject(await load({'experiments/f.json': file}, options))[0].hash
  const shortened = (form) =>
    (BigInt(`0x${createHash('sha256').update(form).digest('hex')}`) % 36n ** 6n).toString(36).padStart(6, '0')

  it('is that of the documented form', async () => {
    expect(await hashOf(flagd())).toBe(
      shortened(
        '{"enabled":true,"kind":"flag","runtime":"flagd","steps":[{"default":"off"}],"variants":[["off",false],["on",true]]}',
      ),
    )
    expect(await hashOf({features})).toBe(
      shortened(
        String.raw`{"enabled":true,"kind":"flag","runtime":"growthbook","steps":[{"default":"red"}],"variants":[["\"red\"","red"]]}`,
      ),
    )
  })

  it('covers the runtime, the state and the values, but no metadata or key order', async () => {
    const hash = await hashOf(flagd())
    expect(await hashOf(flagd({variants: {off: false, on: true}, metadata: {team: 'web'}}))).toBe(hash)
    expect(await hashOf(flagd(), {runtime: 'flagd-legacy'})).not.toBe(hash)
    expect(await hashOf(flagd({state: 'DISABLED'}))).not.toBe(hash)
    expect(await hashOf(flagd({variants: {on: false, off: true}}))).not.toBe(hash)
  })

  it('is recorded in the lock, which lets it change', async () => {
    const root = folder(MIXED)
    await updateLock(await loadProject(root), [])
    expect((await checkLock(await loadProject(root))).changes).toEqual([])
    const edited = await loadProject(write(root, {'experiments/flagd.json': flagd({defaultVariant: 'on'})}))
    expect((await checkLock(edited)).changes.map(({name}) => name)).toEqual(['search'])
    expect((await updateLock(edited, [])).refused).toEqual([])
  })
})

it('leaves flags to their own systems in serving, bundling and editing', async () => {
  const root = folder(MIXED)
  const project = await loadProject(root)
  expect(Object.keys(assign(project, '1').experiments)).toEqual(['banner', 'search', 'color'])
  expect(Object.keys(new Snapshot(project).assigner.assign({id: '1', context: new Map()}).experiments)).toEqual([
    'banner',
  ])
  expect(JSON.stringify(bundleOf(project))).not.toMatch(/search|color/)
  expect(leftToTheirSystems(project.flags).join(' ')).toMatch(/flagd.*"search".*GrowthBook.*"color"/)
  expect(() => findWithHistory(project, 'color')).toThrow('leaves to GrowthBook')
  expect(() => checkNewName(project, 'search')).toThrow('already a flag')
  await expect(compileFile(path.join(root, 'experiments/flagd.json'), 'json')).rejects.toThrow('left to flagd')
})
