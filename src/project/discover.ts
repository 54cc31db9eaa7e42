import path from 'node:path'
import {UserError} from '../core/base/errors.js'
import {listOf, quote} from '../core/base/words.js'
import type {FileSystem} from './disk/files.js'

/** What a file's place in a project says it is. `any` is a loose file, known by its content. */
export type Role = 'settings' | 'controls' | 'rules' | 'tests' | 'experiments' | 'any'

export interface FoundFile {
  path: string
  role: Role
}

export interface Discovery {
  root: string
  whole: boolean
  files: FoundFile[]
  /** The project's own settings and controls, for loose files that come without any. */
  context: FoundFile[]
  lists: string[]
}

export const SINGLE_FILES = {settings: 'experiment', controls: 'controls', rules: 'rules'} as const
export const LOCK_FILE = 'experiment.lock'
export const USUAL_TESTS = 'tests'

function singles(root: string, from: FileSystem, roles: (keyof typeof SINGLE_FILES)[]): FoundFile[] {
  return roles.flatMap((role) => {
    const paths = ['yaml', 'yml', 'json'].map((extension) => path.join(root, `${SINGLE_FILES[role]}.${extension}`))
    return paths.filter((file) => from.kind(file) === 'file').map((file) => ({path: file, role}))
  })
}

function filesUnder(folder: string, from: FileSystem): string[] {
  if (from.kind(folder) !== 'folder') return []
  return from
    .list(folder)
    .filter((name) => !name.startsWith('.') && !/\.(?:md|markdown)$/i.test(name))
    .map((name) => path.join(folder, name))
    .flatMap((file) => (from.kind(file) === 'folder' ? filesUnder(file, from) : [file]))
}

function listsIn(root: string, from: FileSystem): string[] {
  return filesUnder(path.join(root, 'lists'), from).filter((file) => /\.(?:txt|csv|tsv|jsonl)$/i.test(file))
}

/** A project folder's files, but for its tests, whose place the settings decide. */
export function discoverFolder(root: string, from: FileSystem): Discovery {
  const experiments = filesUnder(path.join(root, 'experiments'), from).map((file): FoundFile => ({
    path: file,
    role: 'experiments',
  }))
  const files = [...singles(root, from, ['settings', 'controls', 'rules']), ...experiments]
  return {root, whole: true, files, context: [], lists: listsIn(root, from)}
}

export function testsIn(folder: string, from: FileSystem): FoundFile[] {
  return filesUnder(folder, from)
    .filter((file) => /\.(?:ya?ml|json)$/i.test(file))
    .map((file) => ({path: file, role: 'tests'}))
}

function marksProject(folder: string, from: FileSystem): boolean {
  return (
    singles(folder, from, ['settings', 'controls']).length > 0 || from.kind(path.join(folder, LOCK_FILE)) === 'file'
  )
}

/** The project that a file lies in, so that naming it alone does not lose the project's runtime. */
function rootOf(file: string, from: FileSystem): string {
  const own = path.dirname(file)
  for (let folder = path.resolve(own); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (singles(folder, from, ['settings']).length > 0) break
    if (['experiments', USUAL_TESTS].includes(path.basename(folder))) {
      const parent = path.dirname(folder)
      if (marksProject(parent, from) || folder === path.resolve(own)) return path.relative('.', parent) || '.'
    }
  }
  return own
}

/** The project that a folder is, or else the nearest above it in the same repository, or else the folder itself. */
export function projectAround(start: string, from: FileSystem): string {
  const own = path.resolve(start)
  if (discoverFolder(own, from).files.length > 0) return start
  for (let folder = own; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    const parent = path.dirname(folder)
    // experiments/ may be a submodule, and may be all that its project has.
    const isExperiments = path.basename(folder) === 'experiments'
    if (!isExperiments && from.kind(path.join(folder, '.git'))) break
    if (marksProject(parent, from) || (isExperiments && folder === own)) return path.relative('.', parent) || '.'
  }
  return start
}

export function discover(paths: readonly string[], from: FileSystem): Discovery {
  const named = paths.length > 0 ? [...new Set(paths.map((file) => path.normalize(file)))] : ['.']
  const missing = named.find((file) => !from.kind(file))
  if (missing !== undefined) throw new UserError(`There is no file or folder ${from.display(missing)}.`)
  const folders = named.filter((file) => from.kind(file) === 'folder')
  if (folders.length > 0 && named.length > 1) {
    throw new UserError(
      `${listOf(folders.map((folder) => from.display(folder)))}: give one project folder, or only files.`,
    )
  }
  if (folders.length > 0) {
    const found = discoverFolder(folders[0]!, from)
    if (found.files.length > 0) return found
    const around = projectAround(found.root, from)
    throw new UserError(
      `There is nothing to read in ${found.root === '.' ? 'this folder' : from.display(found.root)}: no experiment.yaml, controls.yaml, rules.yaml or experiments/.`,
      around !== found.root && discoverFolder(around, from).files.length > 0
        ? `Name the project that it lies in, ${quote(from.display(around))}, or the files to read.`
        : 'Name the files to read, or run "experiment init" to start a project.',
    )
  }
  const root = rootOf(named[0]!, from)
  const stranger = named
    .map((file) => rootOf(file, from))
    .find((other) => path.relative(other, root) !== '' && singles(other, from, ['settings']).length > 0)
  if (stranger !== undefined && singles(root, from, ['settings']).length > 0) {
    throw new UserError(
      `These files belong to two projects, ${from.display(root)} and ${from.display(stranger)}.`,
      'Run the command once for each.',
    )
  }
  const home = stranger ?? root
  const files = named.map((file): FoundFile => ({path: file, role: 'any'}))
  return {
    root: home,
    whole: false,
    files,
    context: singles(home, from, ['settings', 'controls']),
    lists: listsIn(home, from),
  }
}
