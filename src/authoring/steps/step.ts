// How a step is written: in one environment, to one experiment, and to the file and the lock or to neither.
import {UserError} from '../../core/base/errors.js'
import {type Json, sameJson} from '../../core/base/json-value.js'
import {forShell, quote} from '../../core/base/words.js'
import type {Experiment, Member, Project, Status} from '../../core/model/project.js'
import {allExperiments, findWithHistory, namespacesOf} from '../../core/model/queries.js'
import {type FileContent, writeAll} from '../../project/disk/write.js'
import {DESIGN_KEYS} from '../../project/formats/shared/designs.js'
import {hashesByName} from '../../project/identity/hashes.js'
import {defaultChange} from '../../project/identity/live-changes.js'
import {currentLock, isWhileLive, lockFile, readLock} from '../../project/identity/lock.js'
import {loadEnvironments, type LoadOptions} from '../../project/load.js'
import {readSource} from '../../project/disk/files.js'
import {appendItem, keysAt, setKey} from '../edit.js'
import {ChangedFileError, fingerprint, preview, revise, type TextEdit, versionOf} from '../revision.js'

export interface StepOptions extends LoadOptions {
  /** The `versionOf` the experiment's file that the user decided on. If it has another by now, the step is refused. */
  seen?: string | undefined
}

/** What a step is taken on. */
export interface Subject {
  location: string
  options: LoadOptions
  /** In the chosen environment, as are `experiment` and `status`. */
  project: Project
  environments: Project[]
  experiment: Experiment | Member
  /** A member that was removed is archived, whatever its entry says. */
  status: Status
}

export interface StageKeys {
  status?: Status
  traffic?: number
  winner?: Json
}

export interface Written {
  /** The experiment afterwards. */
  experiment: Experiment
  lockUpdated: boolean
  /** The other environments whose inherited values had to be written out. */
  pinned: string[]
}

export function statusIn(project: Project, name: string): Status {
  return allExperiments(project).find((each) => each.name === name)?.status ?? 'archived'
}

export async function openSubject(location: string, name: string, options: StepOptions): Promise<Subject> {
  const {project, environments} = await loadEnvironments(location, options)
  const experiment = findWithHistory(project, name)
  const {file} = experiment.entryAt
  if (options.seen !== undefined && options.seen !== versionOf(file)) throw new ChangedFileError(file.path)
  return {location, options, project, environments, experiment, status: statusIn(project, name)}
}

/** Whether it is a member that still holds its segments, and that no other environment needs. */
export function isRemovable({project, environments, experiment}: Subject): boolean {
  if (!('shortName' in experiment)) return false
  const {name, shortName} = experiment
  const {history} = namespacesOf(project).find((space) => `${space.name}/${shortName}` === name)!
  return (
    history.findLast((step) => step.name === shortName)!.kind === 'add' &&
    environments.every((other) => other === project || statusIn(other, name) === 'archived')
  )
}

type Setting = [path: string[], value: Json]

/** What the other environments take from the top level and would lose, as keys of their own. */
function pinsFor({project, environments, experiment}: Subject, keys: StageKeys): Setting[] {
  if (project !== environments[0]) return []
  return environments.slice(1).flatMap((other) => {
    const {status, traffic, winner} = findWithHistory(other, experiment.name)
    const had = {status, traffic, winner: status === 'completed' ? winner?.value : undefined}
    const overlay = ['environments', other.environment!]
    const own = keysAt(experiment.entryAt, overlay)
    return (['status', 'traffic', 'winner'] as const).flatMap((key): Setting[] => {
      const [before, after] = [had[key], keys[key]]
      const loses = before !== undefined && after !== undefined && !own.includes(key) && !sameJson(before, after)
      return loses ? [[[...overlay, key], before]] : []
    })
  })
}

function settingsFor({project, environments, experiment}: Subject, keys: StageKeys): Setting[] {
  if (experiment.format === 'rocketbucket') return [[['enabled'], true]]
  const overlay = project === environments[0] ? [] : ['environments', project.environment!]
  return Object.entries(keys).map(([key, value]) => [[...overlay, key], value as Json])
}

/** The lock with this one entry brought up to date, if there is a lock and the step is in the environment that it guards. */
async function lockAfter(
  {project, environments, experiment: {name}}: Subject,
  edited: Project,
): Promise<FileContent[]> {
  const lock = project === environments[0] ? await readLock(project) : undefined
  if (!lock) return []
  const current = currentLock(project)
  const refuse = (what: string, accept: string): never => {
    throw new UserError(
      `${what} has changed while live, and updating the lock now would hide that.`,
      `Undo the edit, or run: experiment hash --write --accept ${forShell(accept)}`,
    )
  }
  if (defaultChange(lock, current)?.whileLive) refuse('The default environment', current.environment!)
  const [before, after] = [lock.experiment.get(name), current.experiment.get(name)]
  if (after && isWhileLive({kind: 'experiment', name, before, after})) refuse(quote(name), name)
  const entry = currentLock(edited).experiment.get(name)
  if (entry) lock.experiment.set(name, entry)
  else lock.experiment.delete(name)
  return [lockFile(edited, {...lock, environment: current.environment})]
}

function isAsMeant({project, experiment}: Subject, keys: StageKeys, edited: Project): boolean {
  const {name, status, traffic} = experiment
  if (keys.status === 'archived') return statusIn(edited, name) === 'archived'
  const now = allExperiments(edited).find((each) => each.name === name)
  const hashIn = (side: Project): string | undefined => hashesByName(side, 'experiment').get(name)?.hash
  return (
    now?.status === (keys.status ?? status) &&
    now.traffic === (keys.traffic ?? traffic) &&
    hashIn(edited) === hashIn(project)
  )
}

/** Writes the keys, but only once the edited project is seen to load and to differ in nothing else. */
export async function writeStep(subject: Subject, keys: StageKeys): Promise<Written> {
  const {location, options, project, environments, experiment} = subject
  const {name, entryAt} = experiment
  const removes = keys.status === 'archived' && 'shortName' in experiment && isRemovable(subject)
  const pins = removes ? [] : pinsFor(subject, keys)
  const before = ['environments', ...DESIGN_KEYS, 'buckets']
  const edits: TextEdit[] = removes
    ? [(file) => appendItem(file, 'history', {remove: experiment.shortName})]
    : [...settingsFor(subject, keys), ...pins].map(
        ([path, value]) =>
          (file) =>
            setKey(file, entryAt.start, path, value, before),
      )
  const revision = await revise(entryAt.file.path, edits)
  const edited = await preview(location, options, revision)
  const chosen = edited[environments.indexOf(project)]!
  const spills = environments.some((each, i) => {
    const except = each === project ? name : undefined
    return fingerprint(each, except) !== fingerprint(edited[i]!, except)
  })
  if (spills || !isAsMeant(subject, keys, chosen)) {
    throw new UserError(
      `Editing ${quote(name)} would change something else too, probably through a YAML anchor. Nothing was written.`,
      `Write out what its aliases stand for, or edit ${entryAt.file.path} by hand.`,
    )
  }
  const lock = await lockAfter(subject, chosen)
  // Loading a large project twice leaves time for an editor to save.
  if ((await readSource(entryAt.file.path)).text !== entryAt.file.text) throw new ChangedFileError(entryAt.file.path)
  writeAll([revision, ...lock])
  return {
    experiment: findWithHistory(chosen, name),
    lockUpdated: lock.length > 0,
    pinned: [...new Set(pins.map(([path]) => path[1]!))],
  }
}
