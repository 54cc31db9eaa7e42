// The project as a commit has it. It counts as new only once it is seen not to have been anywhere else.
import fs from 'node:fs'
import path from 'node:path'
import {SourceError, UserError} from '../../core/base/errors.js'
import type {Span} from '../../core/base/span.js'
import {listOf} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {discoverFolder} from '../../project/discover.js'
import {disk, type FileSystem} from '../../project/disk/files.js'
import {CommitFiles} from '../../project/disk/git.js'
import {filesLeftOut} from '../../project/disk/repository.js'
import {type LoadOptions, loadProjectFrom} from '../../project/load.js'

const SINGLE_FILE = /(?:experiment|controls|rules)\.(?:ya?ml|json)/.source
const IN_PROJECT = new RegExp(`^(?:${SINGLE_FILE}$|(?:experiments|lists)/(?!\\.|.*\\.md$))`)
/** Gives the folder of the project that a file would belong to. */
const PROJECT_OF = new RegExp(`^(.*)[/\\\\](?:${SINGLE_FILE}$|experiments[/\\\\])`)

const stemOf = (file: string): string => path.parse(file).name

/** Files that a sparse checkout hides would pass for removed, whatever has become of them. */
function requireCheckedOut({root, whole}: Project): void {
  const [missing] = filesLeftOut(root).filter((file) => IN_PROJECT.test(file) && (whole || /^experiment\./.test(file)))
  if (missing !== undefined)
    throw new UserError(
      `The sparse checkout leaves out ${disk.display(path.join(root, missing))}, so the project cannot be compared.`,
      'Add its folder with "git sparse-checkout add".',
    )
}

function existsIn(commit: CommitFiles, location: string): boolean {
  return (
    commit.holds(location) && (commit.kind(location) === 'file' || discoverFolder(location, commit).files.length > 0)
  )
}

/** The places in the commit that have since been vacated, each with how much its names resemble the location's. */
function vacatedPlaces(commit: CommitFiles, location: string, {whole}: Project): [place: string, likeness: number][] {
  const vanished = commit.vanished()
  if (!whole) {
    const folderOf = (file: string): string => path.basename(path.dirname(path.resolve(file)))
    return vanished
      .filter((file) => /\.(?:ya?ml|json|planout)$/i.test(file))
      .map((file) => [file, stemOf(file) === stemOf(location) ? 1 + +(folderOf(file) === folderOf(location)) : 0])
  }
  const names = new Set(discoverFolder(location, disk).files.map((file) => stemOf(file.path)))
  const folders = new Map<string, number>()
  for (const file of vanished) {
    const folder = PROJECT_OF.exec(file)?.[1]
    if (folder !== undefined) folders.set(folder, (folders.get(folder) ?? 0) + +names.has(stemOf(file)))
  }
  return [...folders]
}

/** Whether a file or folder of another name held one of the project's experiments. */
async function sharesExperiment(old: Promise<Project>, {experiments, flags = []}: Project): Promise<boolean> {
  try {
    if ((await old).flags?.some((a) => flags.some((b) => a.name === b.name))) return true
    return (await old).experiments.some((a) =>
      experiments.some((b) => a.name === b.name || a.salt === b.salt || a.at.file.text === b.at.file.text),
    )
  } catch (error) {
    if (error instanceof SourceError) return false
    throw error
  }
}

async function formerPlace(
  commit: CommitFiles,
  location: string,
  now: Project,
  options: LoadOptions,
): Promise<string | undefined> {
  const vacated = vacatedPlaces(commit, location, now)
  const best = vacated.reduce((most, [, likeness]) => Math.max(most, likeness), 0)
  const places: string[] = []
  for (const [place, likeness] of vacated) {
    const leniently = {...options, salt: undefined}
    if (best > 0 ? likeness === best : await sharesExperiment(loadProjectFrom(commit, place, leniently), now))
      places.push(disk.display(place))
  }
  if (places.length <= 1) return places[0]
  throw new UserError(
    `${commit.ref} has no ${disk.display(location)}, which may have moved from ${listOf(places, 'or')}.`,
    'Put a copy of the old side in a folder, and run "experiment diff OLD NEW".',
  )
}

/** `now` is the project at `location` on the disk. `onMove` is told if the commit has it elsewhere. */
export async function loadOldSide(
  ref: string,
  location: string,
  now: Project,
  options: LoadOptions,
  onMove?: (message: string) => void,
): Promise<{project: Project; files: FileSystem}> {
  const commit = new CommitFiles(ref, now.whole ? location : path.dirname(location))
  requireCheckedOut(now)
  const real = fs.realpathSync(location)
  if (!commit.holds(location) && !commit.holds(real))
    throw new UserError(`${disk.display(location)} lies outside the git repository, so ${ref} cannot hold it.`)
  const unmoved = [location, real].find((place) => existsIn(commit, place))
  const former = unmoved ?? (await formerPlace(commit, location, now, options))
  if (former !== undefined && unmoved === undefined)
    onMove?.(
      `${ref} has no ${disk.display(location)}, so the old side is ${commit.display(former)}, which seems to have moved.`,
    )
  const old = await loadProjectFrom(commit, former ?? (commit.holds(location) ? location : real), options)

  const entriesOf = ({experiments, flags = []}: Project): {at: Span}[] => [...experiments, ...flags]
  const files = entriesOf(old).length === 0 ? entriesOf(now).map(({at}) => at.file.path) : []
  const sources = former === undefined && files.length === 0 ? [location] : files
  if (sources.length > 0 && sources.every((file) => commit.ignores(file)))
    throw new UserError(
      `Git ignores ${disk.display(sources[0]!)}, so ${ref} cannot say what it was.`,
      'Commit it, or run "experiment diff OLD NEW".',
    )
  return {project: old, files: commit}
}
