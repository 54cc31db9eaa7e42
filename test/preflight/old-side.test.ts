import {renameSync, rmSync, symlinkSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {cli, commitAll, git} from '../support/cli.js'
import {folder, write} from '../support/projects.js'

const banner = (salt) => `salt: ${salt}\nvariants: [control, blue]\n`
const FILE = 'ab/experiments/banner.yaml'
const repository = (files = {}) => commitAll(folder({[FILE]: banner('one'), ...files}))
const edit = (root, file = FILE) => write(root, {[file]: banner('two')})
const gate = (root, location = 'ab', env = {}) =>
  cli(root, ['diff', '--base', 'HEAD', location, '--users', '200', '--max-switched', '1'], {env})
const CAUGHT = {status: 1, stdout: expect.stringContaining('the salt changed')}
const stopped = (cause) => ({status: 2, stderr: expect.stringContaining(cause)})

function withSubmodule(at, file) {
  const root = commitAll(folder({'readme.txt': ''}))
  git(
    root,
    '-c',
    'protocol.file.allow=always',
    'submodule',
    '-q',
    'add',
    commitAll(folder({[file]: banner('one')})),
    at,
  )
  return commitAll(root)
}

describe('--base reads the old side', () => {
  it('with the variables that a hook gets', () => {
    const root = edit(repository())
    expect(gate(root, 'ab', {GIT_DIR: path.join(root, '.git'), GIT_INDEX_FILE: '.git/index'})).toMatchObject(CAUGHT)
    expect(gate(path.join(root, 'ab'), '.', {GIT_DIR: '.git', GIT_WORK_TREE: '.'})).toMatchObject(CAUGHT)
    renameSync(path.join(root, '.git'), path.join(root, 'history'))
    expect(gate(root, 'ab', {GIT_DIR: 'history', GIT_WORK_TREE: '.'})).toMatchObject(CAUGHT)
  })

  it.each([
    ['ab/experiments', 'banner.yaml'],
    ['ab', 'experiments/banner.yaml'],
  ])('in a submodule at %s that has moved on', (at, file) => {
    const root = edit(withSubmodule(at, file))
    commitAll(path.join(root, at))
    expect(gate(root)).toMatchObject(CAUGHT)
  })

  it('through a link that now leads elsewhere', () => {
    const root = folder({'v1/experiments/banner.yaml': banner('one'), 'v2/experiments/banner.yaml': banner('two')})
    symlinkSync('v1', path.join(root, 'ab'))
    rmSync(path.join(commitAll(root), 'ab'))
    symlinkSync('v2', path.join(root, 'ab'))
    expect(gate(root)).toMatchObject(CAUGHT)
  })

  it('through a filter', () => {
    const root = folder({[FILE]: banner('one'), '.gitattributes': '*.yaml filter=turn'})
    git(root, 'init', '-q')
    for (const way of ['clean', 'smudge']) git(root, 'config', `filter.turn.${way}`, 'tr a-z n-za-m')
    expect(gate(edit(commitAll(root)))).toMatchObject(CAUGHT)
  })

  it.each(['moved', 'moved/experiments/banner.yaml'])('of %s where it was', (location) => {
    const root = edit(repository())
    renameSync(path.join(root, 'ab'), path.join(root, 'moved'))
    expect(gate(root, location)).toMatchObject({...CAUGHT, stderr: expect.stringContaining('HEAD:./ab')})
  })
})

describe('--base exits 2', () => {
  it('for a link that leaves the repository', () => {
    const root = folder({'ab/experiment.yaml': 'unit: userid'})
    symlinkSync(folder({'banner.yaml': banner('one')}), path.join(root, 'ab/experiments'))
    expect(gate(commitAll(root))).toMatchObject(stopped('link'))
  })

  it('for a file that a partial clone cannot fetch', () => {
    const [origin, root] = [repository(), folder()]
    git(origin, 'config', 'uploadpack.allowFilter', 'true')
    git(root, 'clone', '-q', '--no-checkout', '--filter=blob:none', `file://${origin}`, '.')
    rmSync(origin, {recursive: true})
    expect(gate(edit(root))).toMatchObject(stopped('Cannot read HEAD:./ab/experiments/banner.yaml'))
  })

  it('for a pointer to Git LFS', () => {
    const root = repository({
      'ab/lists/staff.txt': 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 2\n',
    })
    expect(gate(write(root, {'ab/lists/staff.txt': '1\n'}))).toMatchObject(stopped('LFS'))
  })

  it('for a project that a sparse checkout cuts short', () => {
    const root = repository({'ab/experiments/web/hero.yaml': banner('hero')})
    git(root, 'sparse-checkout', 'set', 'ab/experiments/app')
    expect(gate(root)).toMatchObject(stopped('sparse'))
  })

  it('for a project that git ignores', () => {
    expect(gate(repository({'.gitignore': 'ab'}))).toMatchObject(stopped('ignores'))
  })

  it('for a project that may have come from two places', () => {
    const root = edit(repository({'cd/experiments/banner.yaml': banner('one')}), 'ef/experiments/banner.yaml')
    for (const name of ['ab', 'cd']) rmSync(path.join(root, name), {recursive: true})
    expect(gate(root, 'ef')).toMatchObject(stopped('ab or cd'))
  })
})
