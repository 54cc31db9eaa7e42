// Runs git, and finds the repository that a folder belongs to.
import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {codeOf, UserError} from '../../core/base/errors.js'

export interface Repository {
  /** The top of its working tree. */
  top: string
  gitFolder: string
}

export interface GitResult {
  ok: boolean
  output: Buffer
  complaint: string
}

/** Git gives these to hooks. They hold for one repository, as seen from one folder. */
const LOCATING_VARIABLE = /^GIT_(?:DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)$/

function withoutLocation(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !LOCATING_VARIABLE.test(name)))
}

/** No shell is involved, and what the user typed never stands where git reads options. */
function run(args: string[], env = withoutLocation()): GitResult {
  const {error, status, stdout, stderr} = spawnSync('git', args, {env, maxBuffer: Infinity})
  if (error)
    throw new UserError(
      codeOf(error) === 'ENOENT'
        ? 'Comparing with a git ref needs git, which is not on the PATH.'
        : `Cannot run git: ${error.message}`,
    )
  return {ok: status === 0, output: stdout, complaint: stderr.toString().trim()}
}

export function git({top, gitFolder}: Repository, ...args: string[]): GitResult {
  return run(['-C', top, `--git-dir=${gitFolder}`, `--work-tree=${top}`, ...args])
}

/** The records of a command that was given `-z`. */
export function recordsOf({output}: GitResult): string[] {
  return output.toString().split('\0').filter(Boolean)
}

/** The names that lead from a folder down to a path, unless it lies outside. */
export function stepsTo(file: string, folder: string): string[] | undefined {
  const relative = path.relative(folder, file)
  const steps = relative.split(path.sep).filter(Boolean)
  return steps[0] === '..' || path.isAbsolute(relative) ? undefined : steps
}

/** The repository around a folder, or else git's reason why there is none. */
export function repositoryAround(folder: string, env?: NodeJS.ProcessEnv): Repository | string {
  const {ok, output, complaint} = run(['-C', folder, 'rev-parse', '--show-toplevel', '--absolute-git-dir'], env)
  const [top, gitFolder] = output.toString().split('\n')
  return ok && top && gitFolder ? {top: path.resolve(top), gitFolder} : complaint
}

/** As `repositoryAround`, but GIT_DIR counts where it names a repository that would not be found otherwise. */
function repositoryOf(folder: string): Repository | string {
  const found = repositoryAround(folder)
  const stated = process.env.GIT_DIR ? repositoryAround('.', process.env) : ''
  if (typeof stated === 'string' || !stepsTo(fs.realpathSync(folder), stated.top)) return found
  if (typeof found === 'string') return stated
  return found.gitFolder === stated.gitFolder || stepsTo(found.top, stated.top)?.length ? found : stated
}

function isPartOf(inner: Repository, outer: Repository): boolean {
  if (inner.top === outer.top) return true
  const above = run(['-C', inner.top, 'rev-parse', '--show-superproject-working-tree']).output.toString().trim()
  const parent = above && repositoryAround(above)
  return typeof parent !== 'string' && isPartOf(parent, outer)
}

/** The repository that a ref is meant in: the folder's own or, from above a submodule, the one that the user stands in. */
export function repositoryForRefs(folder: string): Repository | string {
  const [own, here] = [repositoryOf(folder), repositoryOf('.')]
  return typeof own !== 'string' && typeof here !== 'string' && isPartOf(own, here) ? here : own
}

/** The files under a folder that a sparse checkout leaves out, relative to it. */
export function filesLeftOut(folder: string): string[] {
  return recordsOf(run(['-C', folder, 'ls-files', '-t', '-z']))
    .flatMap((record) => (record.startsWith('S ') ? [record.slice(2)] : []))
    .filter((file) => !fs.existsSync(path.join(folder, file)))
}

export function isIgnored(repository: Repository, file: string): boolean {
  return git(repository, 'check-ignore', '--quiet', '--', fs.realpathSync(file)).ok
}
