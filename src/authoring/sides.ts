import path from 'node:path'
import {type LoadOptions, loadProject, loadProjectFrom} from '../lint/load.js'
import type {Project, RuntimeName} from '../model/project.js'
import {UserError} from '../source/errors.js'
import {disk} from '../source/files.js'
import {filesAtRef} from '../source/git.js'

export interface SidesRequest extends LoadOptions {
  paths: string[]
  /** A git ref to take the old side from. */
  base?: string | undefined
  /** The runtime that the new side has. */
  toRuntime?: RuntimeName | undefined
}

/** The old and the new project of a diff: two paths, or one against a commit or another runtime. */
export async function loadSides({paths, base, toRuntime, ...options}: SidesRequest): Promise<[Project, Project]> {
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
  const folder = disk.kind(first) === 'folder' ? first : path.dirname(first)
  return [await loadProjectFrom(filesAtRef(base, folder), first, options), after]
}
