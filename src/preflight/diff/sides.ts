import {UserError} from '../../core/base/errors.js'
import type {Project, RuntimeName} from '../../core/model/project.js'
import {type LoadOptions, loadProject} from '../../project/load.js'
import {loadOldSide} from './old-side.js'

export interface SidesRequest extends LoadOptions {
  paths: string[]
  /** A git ref to take the old side from. */
  base?: string | undefined
  /** The runtime that the new side has. */
  toRuntime?: RuntimeName | undefined
  /** Told if the commit has the project in another place. */
  onMove?: (message: string) => void
}

/** The old and the new project of a diff: two paths, or one against a commit or another runtime. */
export async function loadSides({
  paths,
  base,
  toRuntime,
  onMove,
  ...options
}: SidesRequest): Promise<[Project, Project]> {
  const againstItself = base !== undefined || toRuntime !== undefined
  if (againstItself ? paths.length > 1 : paths.length !== 2) {
    throw new UserError(
      'There must be two sides to compare.',
      'Give OLD and NEW, or --base GIT-REF [PATH], or --to-runtime NAME [PATH].',
    )
  }
  const [first = '.', second = first] = paths
  const after = await loadProject(second, {...options, forcedRuntime: toRuntime})
  if (base === undefined) return [await loadProject(first, options), after]
  return [await loadOldSide(base, first, after, options, onMove), after]
}
