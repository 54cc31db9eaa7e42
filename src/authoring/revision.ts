import {hash} from 'node:crypto'
import path from 'node:path'
import {SourceError, UserError} from '../core/base/errors.js'
import type {SourceFile} from '../core/base/span.js'
import type {Project} from '../core/model/project.js'
import {allExperiments} from '../core/model/queries.js'
import {Decoder} from '../project/disk/encoding.js'
import {disk, type FileSystem, readSource} from '../project/disk/files.js'
import {hashesByName} from '../project/identity/hashes.js'
import {loadEnvironments, type LoadOptions} from '../project/load.js'

/** A file's next content, which has not been written yet. */
export type Revision = readonly [file: string, content: Buffer]

export type TextEdit = (file: SourceFile) => string

/** Tells one text of a file from another. */
export const versionOf = ({text}: SourceFile): string => hash('sha256', text, 'base64url')

export class ChangedFileError extends UserError {
  constructor(file: string) {
    super(`${file} has changed in the meantime, so nothing was written.`, 'Look at it as it is now, and try again.')
  }
}

/** Makes the edits in turn, and keeps the file's encoding and line ends. */
export async function revise(file: string, edits: TextEdit[]): Promise<Revision> {
  const decoder = new Decoder()
  const source = await readSource(file, disk, decoder)
  const text = edits.reduce((sofar, edit) => edit({...source, text: sofar}), source.text)
  const bytes = decoder.encode(text)
  if (new Decoder().write(bytes, true) !== text)
    throw new UserError(`The encoding of ${file} cannot hold that name.`, 'Save it as UTF-8.')
  return [file, bytes]
}

function diskWith([file, content]: Revision): FileSystem {
  const folder = path.dirname(file)
  const same = (a: string, b: string): boolean => path.resolve(a) === path.resolve(b)
  const listed = (location: string): string[] => (disk.kind(location) ? disk.list(location) : [])
  return {
    ...disk,
    kind: (location) => (same(location, file) ? 'file' : same(location, folder) ? 'folder' : disk.kind(location)),
    list: (location) =>
      same(location, folder) ? [...new Set([...listed(location), path.basename(file)])] : disk.list(location),
    chunks: (location) => (same(location, file) ? [content] : disk.chunks(location)),
  }
}

/** The project in each environment, as it would be. A `SourceError` is about the other files. */
export async function preview(location: string, options: LoadOptions, revision: Revision): Promise<Project[]> {
  try {
    return (await loadEnvironments(location, options, diskWith(revision))).environments
  } catch (error) {
    const file = disk.display(revision[0])
    const own = error instanceof SourceError && error.problems.find(({at}) => at.file.path === file)
    if (own) throw new UserError(`Nothing was written, since ${file} would have a mistake: ${own.message}`, own.hint)
    throw error
  }
}

/** All that an edit could change by mistake, as text to compare. `except` names the experiment that it is meant to change. */
export function fingerprint(project: Project, except?: string): string {
  const hashes = hashesByName(project, 'experiment')
  return JSON.stringify(
    allExperiments(project)
      .filter(({name}) => name !== except)
      .map(({name, description, goal, labels, status, traffic, winner}) => [
        [name, hashes.get(name)!.hash, description, goal, labels],
        [status, traffic, status === 'completed' && winner?.value],
      ]),
  )
}
