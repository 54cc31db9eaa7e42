import {UserError} from '../../core/base/errors.js'
import type {Project} from '../../core/model/project.js'
import {disk} from '../../project/disk/files.js'
import {readLock} from '../../project/identity/lock.js'
import {loadEnvironments, type LoadOptions, loadProject} from '../../project/load.js'
import {acceptedBetween} from './accepted.js'
import {loadOldSide} from './old-side.js'

export interface SidesRequest extends LoadOptions {
  paths: string[]
  /** A git ref to take the old side from. */
  base?: string | undefined
  /** The runtime that the new side has. */
  toRuntime?: LoadOptions['forcedRuntime']
  /** The environment that the new side is in. */
  toEnv?: string | undefined
  /** Reads the lock of each side too. */
  skipAccepted?: boolean | undefined
  /** Told if the commit has the project in another place. */
  onMove?: (message: string) => void
}

export interface LoadedSides {
  sides: [before: Project, after: Project]
  /** With `skipAccepted`, the experiments and members whose change the new side's lock has taken in. */
  accepted: string[]
}

/** The old and the new project of a diff: two paths, or one against a commit, another runtime or another environment. */
export async function loadSides({
  paths,
  base,
  toRuntime,
  toEnv,
  skipAccepted,
  onMove,
  ...options
}: SidesRequest): Promise<LoadedSides> {
  const againstItself = base !== undefined || toRuntime !== undefined || (toEnv !== undefined && paths.length < 2)
  if (againstItself ? paths.length > 1 : paths.length !== 2) {
    throw new UserError(
      'There must be two sides to compare.',
      'Give OLD and NEW, or one of --base GIT-REF, --to-runtime NAME and --to-env NAME, with at most one PATH.',
    )
  }
  const [first = '.', second = first] = paths
  const {project: after, environments} = await loadEnvironments(second, {
    ...options,
    env: toEnv ?? options.env,
    forcedRuntime: toRuntime,
  })
  // Without `toEnv`, the new side has just vouched for the environment's name.
  const oldOptions = {...options, envMayBeMissing: toEnv === undefined}
  const {project: before, files} =
    base === undefined
      ? {project: await loadProject(first, oldOptions), files: disk}
      : await loadOldSide(base, first, after, oldOptions, onMove)
  const accepted = skipAccepted
    ? acceptedBetween(await readLock(before, files), await readLock(after), environments[0]!)
    : []
  return {sides: [before, after], accepted}
}
