// Adds an experiment or a member to a project.
import path from 'node:path'
import {SourceError, UserError} from '../core/base/errors.js'
import {forShell, quote} from '../core/base/words.js'
import type {Namespace, Project} from '../core/model/project.js'
import {namespacesOf} from '../core/model/queries.js'
import {RUNTIMES} from '../core/runtimes/index.js'
import {discoverFolder} from '../project/discover.js'
import {disk} from '../project/disk/files.js'
import {type FileContent, writeAll} from '../project/disk/write.js'
import {chooseEnvironment, inEachEnvironment} from '../project/environments.js'
import {currentLock, lockFile, readLock} from '../project/identity/lock.js'
import type {LoadOptions} from '../project/load.js'
import {readProject} from '../project/read.js'
import {withMember} from './members.js'
import {preview, type Revision} from './revision.js'
import {experimentFile, type NewExperiment, schemaHeader} from './scaffold.js'

export interface Addition {
  experiment: string
  file: string
  status: 'draft' | 'live'
  segments?: {count: number; of: number}
  lock_updated: boolean
}

/** The project as its folder declares it, in no environment. It may be empty, or have mistakes, and still be added to. */
export async function openForAdding(root: string, options: LoadOptions): Promise<Project> {
  if (disk.kind(root) !== 'folder')
    throw new UserError(`There is no folder ${disk.display(root)}.`, 'Start a project with "experiment init".')
  return (await readProject(discoverFolder(root, disk), disk, {runtime: options.runtime})).project
}

/** The namespace that a member's name points to, which may not exist yet. */
function parseName(project: Project, full: string): {namespace?: string; space?: Namespace | undefined; name: string} {
  const slash = full.lastIndexOf('/')
  if (slash < 0) return {name: full}
  const namespace = full.slice(0, slash)
  return {namespace, space: namespacesOf(project).find(({name}) => name === namespace), name: full.slice(slash + 1)}
}

function checkSpelling(name: string): void {
  // The name may become a file's, which must be possible on every operating system.
  if (
    !/^[\p{L}\p{N}_](?:[\p{L}\p{N} ._-]{0,98}[\p{L}\p{N}_])?$/u.test(name) ||
    /^(?:con|prn|aux|nul|com\d|lpt\d)$/i.test(name)
  ) {
    throw new UserError(`${quote(name)} cannot be the name of a file everywhere.`, 'Use letters, digits, "-" and "_".')
  }
}

export function checkNewName(project: Project, full: string): void {
  const {namespace, space, name} = parseName(project, full)
  checkSpelling(name)
  if (namespace !== undefined && !space) checkSpelling(namespace)
  const wanted = (space ? name : (namespace ?? name)).toLowerCase()
  const taken = (space?.history ?? [...project.experiments, ...(project.flags ?? [])]).find(
    (entry) => entry.name.toLowerCase() === wanted,
  )
  if (!taken) return
  throw new UserError(
    `There is already ${space ? 'a member' : taken.kind === 'flag' ? 'a flag' : 'an experiment'} named ${quote(taken.name)}, in ${taken.at.file.path}.`,
    'Choose another name. One that is archived stays taken, for its results.',
  )
}

function checkFactors({factors = []}: NewExperiment, unit: string): void {
  const names = factors.map(({name}) => name)
  const repeated = names.find((name, i) => names.indexOf(name) < i)
  if (repeated !== undefined) throw new UserError(`The factor ${quote(repeated)} is given twice.`)
  if (names.includes(unit)) throw new UserError(`${quote(unit)} is the unit, and cannot be a factor too.`)
}

/** Gives whether the lock was updated too, which takes a project with no mistakes. */
async function write(project: Project, name: string, revision: Revision, options: LoadOptions): Promise<boolean> {
  const [edited] = await preview(project.root, options, revision).catch((error: unknown) => {
    if (error instanceof SourceError) return []
    throw error
  })
  const files: FileContent[] = [revision]
  const lock = edited && (await readLock(edited))
  // A record that is already there is that of an experiment that has gone, which lint is yet to report.
  if (lock && !lock.experiment.has(name)) {
    lock.experiment.set(name, currentLock(edited).experiment.get(name)!)
    files.push(lockFile(edited, lock))
  }
  writeAll(files)
  return files.length > 1
}

function checkAbsent([file]: Revision): void {
  if (disk.kind(file)) throw new UserError(`${disk.display(file)} already exists. Nothing was written.`)
}

function draftFile({root, settings: {runtime}}: Project, experiment: NewExperiment): Revision {
  const {name, segments} = experiment
  if (segments !== undefined)
    throw new UserError('Only the member of a namespace has segments.', `Name it as NAMESPACE/${forShell(name)}.`)
  if (!RUNTIMES[runtime].accepts.variants)
    throw new UserError(
      `The ${runtime} runtime reads only its own format.`,
      'Add a member: "experiment new NAMESPACE/NAME --segments N".',
    )
  const text = schemaHeader(root, 'experiment') + experimentFile(experiment, 'draft', runtime)
  return [path.join(root, 'experiments', `${name}.yaml`), Buffer.from(text)]
}

/** Adds a draft to a project from `openForAdding`. In a choices namespace, which has no drafts, the member is live. */
export async function addExperiment(
  project: Project,
  experiment: NewExperiment,
  options: LoadOptions = {},
): Promise<Addition> {
  checkNewName(project, experiment.name)
  const {namespace, space, name} = parseName(project, experiment.name)
  checkFactors(experiment, space?.unit ?? project.settings.unit)
  const environments = inEachEnvironment(project)
  const isDefault = chooseEnvironment(environments, options.env) === environments[0]
  const finish = async (revision: Revision, facts: Pick<Addition, 'status' | 'segments'>): Promise<Addition> => {
    if (!space) checkAbsent(revision)
    const lock_updated = await write(project, experiment.name, revision, options)
    return {experiment: experiment.name, file: disk.display(revision[0]), ...facts, lock_updated}
  }
  if (namespace === undefined) return finish(draftFile(project, experiment), {status: 'draft'})

  const {segments} = experiment
  if (segments === undefined)
    throw new UserError(
      'A member needs segments.',
      'Add --segments N, enough for the most users that it should ever have.',
    )
  const {revision, size, isLive} = await withMember(project, namespace, space, {...experiment, name, segments})
  if (isLive && !isDefault)
    throw new UserError(
      'A member of a choices namespace is live in every environment at once.',
      'Add it in the default environment.',
    )
  return finish(revision, {status: isLive ? 'live' : 'draft', segments: {count: segments, of: size}})
}
