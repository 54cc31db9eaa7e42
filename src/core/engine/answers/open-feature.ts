// The project as OpenFeature sees it, for both the remote protocol and the in-process provider.
import {SourceError} from '../../base/errors.js'
import {type Json, own} from '../../base/json-value.js'
import {quote} from '../../base/words.js'
import type {Status} from '../../model/project.js'
import type {Assigner, ExperimentAssignment} from '../assign.js'
import type {EntryRun} from '../evaluator.js'
import {ExperimentRun} from '../experiment.js'
import {NO_RULE} from '../rules.js'

export interface Evaluation {
  /** Left out where the user has none, which tells the SDK to use the default in the code. */
  value?: Json | undefined
  reason: 'STATIC' | 'TARGETING_MATCH' | 'SPLIT' | 'DISABLED' | 'DEFAULT'
  variant?: string | undefined
  metadata: Record<string, string>
}

export interface Flag {
  /** The experiment or namespace to run first; the rules, if there is none. */
  run?: EntryRun
  read(): Evaluation
}

function reasonFor({enrolled, forced, winner}: ExperimentAssignment, status: Status | undefined): Evaluation['reason'] {
  if (enrolled) return 'SPLIT'
  if (forced) return 'TARGETING_MATCH'
  if (winner !== undefined) return 'STATIC'
  return status === 'draft' || status === 'paused' ? 'DISABLED' : 'DEFAULT'
}

/** `subject` is the entry itself, or one of its members. */
function experimentFlag(assigner: Assigner, run: EntryRun, subject: EntryRun, param?: string): Flag {
  const read = (): Evaluation => {
    const assignment = assigner.experiment(run, 0)
    const {variant, winner, params, label} = assignment
    const active = run instanceof ExperimentRun ? run : run.member(0)
    if (subject !== run && subject !== active) return {reason: 'DEFAULT', metadata: {}}
    const shown = variant ?? winner
    return {
      value: param === undefined ? shown : (own(params, param) ?? undefined),
      reason: reasonFor(assignment, active?.entry.status),
      variant: shown,
      metadata: label ? {label} : {},
    }
  }
  return {run, read}
}

/** Where keys collide, a control wins over an experiment, and that over a param. */
export function flagsOf(assigner: Assigner): Map<string, Flag> {
  const {rules, entries} = assigner.evaluator
  const labels = assigner.labels.control
  const subjects = entries.flatMap((run) =>
    [run, ...(run instanceof ExperimentRun ? [] : run.members)].map((subject) => ({run, subject})),
  )
  const params = subjects.flatMap(({run, subject}) =>
    [...subject.params.keys()].map(
      (param) => [`${subject.entry.name}.${param}`, experimentFlag(assigner, run, subject, param)] as const,
    ),
  )
  const experiments = subjects.map(
    ({run, subject}) => [subject.entry.name, experimentFlag(assigner, run, subject)] as const,
  )
  const controls = rules.controls.map((run): [string, Flag] => {
    const read = (): Evaluation => ({
      value: rules.value(run, 0),
      reason: run.setBy[0] === NO_RULE ? 'STATIC' : 'TARGETING_MATCH',
      variant: rules.rules[run.setBy[0]!]?.rule.name ?? 'fallback',
      metadata: {label: labels.get(run.control.name)!},
    })
    return [run.control.name, {read}]
  })
  return new Map([...params, ...experiments, ...controls])
}

/** Evaluates flags for the loaded user, running each experiment once. A script that fails spoils only its own flags. */
export function evaluateFlags(
  flags: [string, Flag][],
  {evaluator}: Assigner,
): ({key: string} & (Evaluation | {errorCode: string; errorDetails: string}))[] {
  const done = new Set<EntryRun | undefined>()
  return flags.map(([key, flag]) => {
    try {
      if (!done.has(flag.run) && flag.run) evaluator.runEntry(flag.run)
      else if (!done.has(flag.run)) evaluator.rules.run()
      done.add(flag.run)
      return {key, ...flag.read()}
    } catch (error) {
      if (error instanceof SourceError) return {key, errorCode: 'INVALID_CONTEXT', errorDetails: error.message}
      throw error
    }
  })
}

export const noSuchFlag = (key: string): string => `No control, experiment or param is named ${quote(key)}.`
