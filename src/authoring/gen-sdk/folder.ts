// Keeps a folder's generated module up to date.
import {readFileSync} from 'node:fs'
import path from 'node:path'
import {codeOf, fileError, UserError} from '../../core/base/errors.js'
import type {Project} from '../../core/model/project.js'
import {writeAll} from '../../project/disk/write.js'
import {MARK, moduleFiles} from './module.js'

interface StaleFile {
  file: string
  wanted: string
  found: string | undefined
}

/** Git may have checked the file out with CRLF. */
function readIfThere(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8').replaceAll('\r\n', '\n')
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined
    throw fileError('read', file, error)
  }
}

/** The files that are missing or out of date. */
export function staleFiles(project: Project, folder: string): StaleFile[] {
  return [...moduleFiles(project)]
    .map(([name, wanted]) => ({file: path.join(folder, name), wanted, found: readIfThere(path.join(folder, name))}))
    .filter(({wanted, found}) => wanted !== found)
}

/** Gives the files that it wrote. */
export function writeModule(project: Project, folder: string): string[] {
  const stale = staleFiles(project, folder)
  // Not only the first line, since a licence header or a merge conflict may have come before it.
  const foreign = stale.find(({found}) => found && !found.split('\n').includes(MARK))
  if (foreign)
    throw new UserError(
      `${foreign.file} was not written by gen-sdk, so nothing was changed.`,
      'Give the module a folder of its own.',
    )
  writeAll(stale.map(({file, wanted}) => [file, wanted]))
  return stale.map(({file}) => file)
}

/** Whether the nearest package.json makes Node refuse an ES module named index.js. */
export function isCommonJs(folder: string): boolean {
  const [here, above] = [path.resolve(folder), path.resolve(folder, '..')]
  try {
    return (JSON.parse(readFileSync(path.join(here, 'package.json'), 'utf8')) as {type?: unknown}).type === 'commonjs'
  } catch (error) {
    return codeOf(error) === 'ENOENT' && here !== above && isCommonJs(above)
  }
}
