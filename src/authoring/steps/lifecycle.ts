// The steps of an experiment's life, and from which status each makes sense.
import {UserError} from '../../core/base/errors.js'
import {isMap, type Json} from '../../core/base/json-value.js'
import {forShell, listOf, quote} from '../../core/base/words.js'
import {parseNumber} from '../../core/base/written.js'
import {armsOf, requireArm} from '../../core/engine/arms.js'
import type {Experiment, Project, Status} from '../../core/model/project.js'
import {printExpression} from '../../core/rules/walk.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {enrolledShare, segmentShare} from '../listing.js'
import {isRemovable, openSubject, type StageKeys, statusIn, type StepOptions, type Subject, writeStep} from './step.js'

export interface Transition {
  experiment: string
  environment?: string | undefined
  status: Status
  /** A percent. */
  traffic: number
  winner?: Json | undefined
  /** The share of the users inside `when` who are enrolled or get the winner. */
  reach: {before: number; after: number; when: string | null}
  file: string
  /** False if it already stood so. */
  changed: boolean
  lock_updated: boolean
  /** The other environments whose inherited values were written out. */
  pinned: string[]
  warnings: string[]
}

const BY_HAND = 'Write "status: completed" and "winner", a map of params, in its file.'

/** `5` and `5%` are the same. */
export function parseTraffic(text: string): number {
  const traffic = parseNumber(text.trim().replace(/\s*%$/, ''))
  if (traffic !== undefined && traffic >= 0 && traffic <= 100) return traffic + 0
  throw new UserError(`Traffic is a percent from 0 to 100, not ${quote(text)}.`, 'Write 5 or 5%.')
}

function shareOf(experiment: Experiment, project: Project): number {
  return experiment.status === 'completed' ? segmentShare(experiment, project) : enrolledShare(experiment, project)
}

/** Without keys, it says how things already stand. */
async function take(subject: Subject, keys?: StageKeys, warnings: string[] = []): Promise<Transition> {
  const {project, experiment: before} = subject
  const written = keys && (await writeStep(subject, keys))
  const after = written?.experiment ?? before
  const status = keys?.status ?? subject.status
  return {
    experiment: before.name,
    environment: project.environment,
    status,
    traffic: after.traffic,
    winner: status === 'completed' ? after.winner?.value : undefined,
    reach: {
      before: shareOf(before, project),
      after: shareOf(after, project),
      when: before.when ? printExpression(before.when) : null,
    },
    file: before.entryAt.file.path,
    changed: keys !== undefined,
    lock_updated: written?.lockUpdated ?? false,
    pinned: written?.pinned ?? [],
    warnings,
  }
}

/** A command on the same experiment, in the same environment. */
function command({experiment, project, environments}: Subject, step: string, rest = ''): string {
  const env = project === environments[0] ? '' : ` --env ${forShell(project.environment!)}`
  return `"experiment ${step} ${forShell(experiment.name)}${rest}${env}"`
}

function refusal({experiment, project, status}: Subject, why: string, hint: string): UserError {
  const where = project.environment === undefined ? '' : ` in ${quote(project.environment)}`
  return new UserError(`${quote(experiment.name)} is ${status === 'draft' ? 'a draft' : status}${where}, ${why}.`, hint)
}

function checkNotOver(subject: Subject): void {
  const hint = 'Start a new experiment, with a new salt.'
  if (subject.status === 'completed') throw refusal(subject, 'and its users have seen the winner', hint)
  if (subject.status === 'archived') throw refusal(subject, 'and only its results remain', hint)
}

/** Only this tool's own files hold more than a design. `instead` is what can be done in another system's file. */
function checkFormat({experiment: {format, name, entryAt}}: Subject, what: string, instead?: string): void {
  if (format === 'experiment') return
  const move =
    format === 'choices'
      ? 'Its "segments" alone decide who is in it. To end it, delete its entry.'
      : 'Move it into an experiment file of the same name, with "runtime: rocketbucket".'
  throw new UserError(
    `The format of ${entryAt.file.path} has no place for ${what}.`,
    format === 'script'
      ? `Move the script into ${name}.yaml, under "script: |". Its salt stays the same.`
      : (instead ?? move),
  )
}

/** Takes a draft live, or resumes a paused experiment. */
export async function startExperiment(
  location: string,
  name: string,
  options: StepOptions & {traffic?: number | undefined} = {},
): Promise<Transition> {
  const subject = await openSubject(location, name, options)
  const {experiment, status, environments} = subject
  const {traffic = experiment.traffic} = options
  checkNotOver(subject)
  if (traffic !== experiment.traffic) checkFormat(subject, 'traffic')
  if (status === 'live') {
    if (traffic === experiment.traffic) return take(subject)
    throw refusal(subject, `at ${experiment.traffic}% traffic`, `Run ${command(subject, 'ramp', ` ${traffic}`)}.`)
  }
  if (environments.length > 1) checkFormat(subject, 'a status in one environment alone')
  return take(subject, {status: 'live', ...(options.traffic !== undefined && {traffic})})
}

/** Sets the traffic of an experiment that is live, or that a paused one resumes with. */
export async function rampExperiment(
  location: string,
  name: string,
  traffic: number,
  options: StepOptions = {},
): Promise<Transition> {
  const subject = await openSubject(location, name, options)
  checkNotOver(subject)
  checkFormat(subject, 'traffic')
  if (subject.status === 'draft')
    throw refusal(subject, 'so it has no users to ramp', `Run ${command(subject, 'start', ` --traffic ${traffic}`)}.`)
  return take(subject, traffic === subject.experiment.traffic ? undefined : {traffic})
}

export async function pauseExperiment(location: string, name: string, options: StepOptions = {}): Promise<Transition> {
  const subject = await openSubject(location, name, options)
  const {status, experiment} = subject
  checkNotOver(subject)
  if (status === 'draft')
    throw refusal(subject, 'so it has no users to pause', `To take it live, run ${command(subject, 'start')}.`)
  checkFormat(subject, 'a pause', experiment.format === 'rocketbucket' ? 'Set its "enabled" to false.' : undefined)
  return take(subject, status === 'paused' ? undefined : {status: 'paused'})
}

/** Completes a live or paused experiment. For factors and scripts, `variant` is a cell's name. */
export async function declareWinner(
  location: string,
  name: string,
  variant: string,
  options: StepOptions = {},
): Promise<Transition> {
  const subject = await openSubject(location, name, options)
  const {project, experiment, status} = subject
  if (status === 'archived') checkNotOver(subject)
  checkFormat(subject, 'a winner', 'Give the winner all the traffic in that file.')
  const arms = armsOf(experiment, project)
  if (arms.all.length === 0) throw new UserError(`The cells of ${quote(name)} cannot be listed.`, BY_HAND)
  const arm = requireArm(arms, variant, experiment)
  if (status === 'completed' && arms.winner === arm) return take(subject)
  if (status === 'completed') throw refusal(subject, 'with another winner', 'To change the winner, edit its file.')
  if (status === 'draft') throw refusal(subject, 'so nothing can have won', `Run ${command(subject, 'start')} first.`)
  if (arm.varying.length > 0) {
    const message = `In that cell, ${listOf(arm.varying.map(quote))} still ${arm.varying.length > 1 ? 'differ' : 'differs'} between users, but a winner is one map of params for all.`
    throw new UserError(message, BY_HAND)
  }
  return take(subject, {status: 'completed', winner: experiment.design.kind === 'variants' ? arm.name : arm.params})
}

function archiveWarnings(subject: Subject): string[] {
  const {project, environments, experiment, status} = subject
  const won = status === 'completed' ? experiment.winner?.value : undefined
  const lost =
    won === undefined ? [] : Object.keys(isMap(won) ? won : (armsOf(experiment, project).winner?.params ?? {}))
  const waiting = environments.filter((other) => other !== project && statusIn(other, experiment.name) !== 'archived')
  return [
    lost.length > 0
      ? `Users lose the winner's params: ${listOf(lost.map(quote))}. Make them your app's defaults before this ships.`
      : typeof won === 'string' &&
        won !== armsOf(experiment, project).control?.name &&
        `Apps that read the variant no longer get ${quote(won)}. Make it their default before this ships.`,
    'shortName' in experiment &&
      (waiting.length > 0
        ? `It keeps its segments until it is archived in ${listOf(waiting.map(({environment}) => quote(environment!)))} too.`
        : RUNTIMES[experiment.runtime].namespaces?.removalWarning),
  ].filter((warning) => typeof warning === 'string')
}

/** Puts away an experiment that is not live. A member's segments are freed once it is archived in every environment. */
export async function archiveExperiment(
  location: string,
  name: string,
  options: StepOptions = {},
): Promise<Transition> {
  const subject = await openSubject(location, name, options)
  checkFormat(subject, 'an archive', 'To end it, delete its entry. Its results stay in the store.')
  if (subject.status === 'live') {
    const hint = `Run ${command(subject, 'winner', ' VARIANT')} or ${command(subject, 'pause')} first.`
    throw refusal(subject, 'and users are in it', hint)
  }
  if (subject.status === 'archived' && !isRemovable(subject)) return take(subject)
  return take(subject, {status: 'archived'}, archiveWarnings(subject))
}
