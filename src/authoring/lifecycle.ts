import {UserError} from '../core/base/errors.js'
import type {Json, JsonMap} from '../core/base/json-value.js'
import {forShell, listOf, quote} from '../core/base/words.js'
import {armsOf, requireArm} from '../core/engine/arms.js'
import type {Experiment, Project} from '../core/model/project.js'
import {allExperiments, findExperiment} from '../core/model/queries.js'
import {Decoder} from '../project/disk/encoding.js'
import {disk, type FileSystem, readSource} from '../project/disk/files.js'
import {writeAll} from '../project/disk/write.js'
import {DESIGN_KEYS} from '../project/formats/shared/designs.js'
import {hashProject} from '../project/identity/hashes.js'
import {currentLock, isWhileLive, lockFile, readLock} from '../project/identity/lock.js'
import {type LoadOptions, loadProject, loadProjectFrom, type Paths} from '../project/load.js'
import {setKey} from './edit.js'

export interface Transition {
  experiment: string
  status: Experiment['status']
  winner?: Json
  file: string
  /** False if it already had this status. */
  changed: boolean
  lock_updated: boolean
}

const BY_HAND = 'Write "status: completed" and "winner", a map of params, in its file.'

function allButStatusOf(name: string, project: Project): string {
  const rest = allExperiments(project).map((each) => [
    each.description,
    each.goal,
    each.labels,
    each.name !== name && [each.status, each.winner?.value],
  ])
  return JSON.stringify([hashProject(project), rest])
}

/** Writes the keys, but only once the edited project is seen to load and to differ in nothing else. Then updates that entry of the lock. */
async function apply(
  location: string,
  options: LoadOptions,
  project: Project,
  experiment: Experiment,
  keys: JsonMap,
): Promise<boolean> {
  const {name, entryAt} = experiment
  const lock = await readLock(project)
  const change = {
    kind: 'experiment',
    name,
    before: lock?.experiment.get(name),
    after: currentLock(project).experiment.get(name),
  } as const
  if (isWhileLive(change)) {
    throw new UserError(
      `${quote(name)} has changed while live, and updating the lock now would hide that.`,
      `Undo the edit, or run: experiment hash --write --accept ${forShell(name)}`,
    )
  }
  const decoder = new Decoder()
  const file = await readSource(entryAt.file.path, disk, decoder)
  for (const [key, value] of Object.entries(keys))
    file.text = setKey({...file}, entryAt.start, key, value, [...DESIGN_KEYS, 'buckets'])
  const bytes = decoder.encode(file.text)
  if (new Decoder().write(bytes, true) !== file.text)
    throw new UserError(`The encoding of ${file.path} cannot hold that name.`, 'Save it as UTF-8.')
  const withEdit: FileSystem = {
    ...disk,
    chunks: (path) => (disk.display(path) === file.path ? [bytes] : disk.chunks(path)),
  }
  const edited = await loadProjectFrom(withEdit, location, options)
  if (allButStatusOf(name, edited) !== allButStatusOf(name, project)) {
    throw new UserError(
      `Editing ${quote(name)} would change something else too, probably through a YAML anchor. Nothing was written.`,
      `Edit ${file.path} by hand.`,
    )
  }
  lock?.experiment.set(name, currentLock(edited).experiment.get(name)!)
  writeAll([[file.path, bytes], ...(lock ? [lockFile(edited, lock)] : [])])
  return lock !== undefined
}

async function open(location: Paths, options: LoadOptions, name: string): Promise<[Project, Experiment]> {
  const project = await loadProject(location, options)
  return [project, findExperiment(project, name)]
}

/** Takes a draft live. */
export async function startExperiment(location: string, name: string, options: LoadOptions = {}): Promise<Transition> {
  const [project, experiment] = await open(location, options, name)
  const result = {experiment: name, status: 'live', file: experiment.entryAt.file.path} as const
  if (experiment.status === 'live') return {...result, changed: false, lock_updated: false}
  if (experiment.status === 'completed') {
    throw new UserError(
      `${quote(name)} is completed, and its users have seen the winner.`,
      'Start a new experiment, with a new salt.',
    )
  }
  const keys: JsonMap = experiment.format === 'rocketbucket' ? {enabled: true} : {status: 'live'}
  return {...result, changed: true, lock_updated: await apply(location, options, project, experiment, keys)}
}

/** Completes a live experiment. For factors and scripts, `variant` is a cell's name. */
export async function declareWinner(
  location: string,
  name: string,
  variant: string,
  options: LoadOptions = {},
): Promise<Transition> {
  const [project, experiment] = await open(location, options, name)
  const {format, status, design, entryAt} = experiment
  if (format !== 'experiment') {
    const hint =
      format === 'script'
        ? `Move the script into ${name}.yaml, under "script: |". Its salt stays the same.`
        : 'Give the winner all the traffic in that file.'
    throw new UserError(`The format of ${entryAt.file.path} has no place for a winner.`, hint)
  }
  const arms = armsOf(experiment, project)
  if (arms.all.length === 0) throw new UserError(`The cells of ${quote(name)} cannot be listed.`, BY_HAND)
  const arm = requireArm(arms, variant, experiment)
  const winner = design.kind === 'variants' ? arm.name : arm.params
  const result = {experiment: name, status: 'completed', winner, file: entryAt.file.path} as const
  if (status === 'completed' && arms.winner === arm) return {...result, changed: false, lock_updated: false}
  if (status !== 'live') {
    const hint =
      status === 'draft' ? `Run "experiment start ${forShell(name)}" first.` : 'To change the winner, edit its file.'
    throw new UserError(
      `${quote(name)} is ${status === 'draft' ? 'a draft' : 'already completed'}; only a live experiment can be given a winner.`,
      hint,
    )
  }
  if (arm.varying.length > 0) {
    const message = `In that cell, ${listOf(arm.varying.map(quote))} still ${arm.varying.length > 1 ? 'differ' : 'differs'} between users, but a winner is one map of params for all.`
    throw new UserError(message, BY_HAND)
  }
  return {
    ...result,
    changed: true,
    lock_updated: await apply(location, options, project, experiment, {status: 'completed', winner}),
  }
}
