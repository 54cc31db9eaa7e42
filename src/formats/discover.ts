import path from 'node:path'
import {UserError} from '../source/errors.js'
import type {FileSystem} from '../source/files.js'
import {listOf} from '../source/words.js'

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

/** Everything in a project folder. A folder that holds nothing gives no files. */
export function discoverFolder(root: string, from: FileSystem): Discovery {
  const under = (role: 'experiments' | 'tests'): FoundFile[] =>
    filesUnder(path.join(root, role), from).map((file) => ({path: file, role}))
  const tests = under('tests').filter((file) => /\.(?:ya?ml|json)$/i.test(file.path))
  const files = [...singles(root, from, ['settings', 'controls', 'rules']), ...under('experiments')]
  return {
    root,
    whole: true,
    files: files.length > 0 ? [...files, ...tests] : [],
    context: [],
    lists: listsIn(root, from),
  }
}

/** The project that a file lies in, so that naming it alone does not lose the project's runtime. */
function rootOf(file: string, from: FileSystem): string {
  const own = path.dirname(file)
  for (let folder = path.resolve(own); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (singles(folder, from, ['settings']).length > 0) break
    if (['experiments', 'tests'].includes(path.basename(folder))) {
      const parent = path.dirname(folder)
      const isProject =
        singles(parent, from, ['settings', 'controls']).length > 0 || from.kind(path.join(parent, LOCK_FILE))
      if (isProject || folder === path.resolve(own)) return path.relative('.', parent) || '.'
    }
  }
  return own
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
    throw new UserError(
      `There is nothing to read in ${found.root === '.' ? 'this folder' : from.display(found.root)}: no experiment.yaml, controls.yaml, rules.yaml or experiments/.`,
      'Name the files to read, or run "experiment init" to start a project.',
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
