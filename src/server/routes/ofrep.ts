// OpenFeature's remote evaluation protocol.
import {SourceError, UserError} from '../../core/base/errors.js'
import {type Json, own} from '../../core/base/json-value.js'
import {quote} from '../../core/base/words.js'
import {parseId} from '../../core/base/written.js'
import type {Assigner, ExperimentAssignment} from '../../core/engine/assign.js'
import type {User} from '../../core/engine/context.js'
import type {EntryRun} from '../../core/engine/evaluator.js'
import {ExperimentRun} from '../../core/engine/experiment.js'
import {NO_RULE} from '../../core/engine/rules.js'
import type {Status} from '../../core/model/project.js'
import {HttpError, json, objectIn, readJson, reasonOf, type Route, tagged} from '../http.js'
import type {Request} from '../request.js'
import {perSnapshot, type Snapshot} from '../snapshot.js'

interface Evaluation {
  /** Left out where the user has none, which tells the SDK to use the default in the code. */
  value?: Json | undefined
  reason: 'STATIC' | 'TARGETING_MATCH' | 'SPLIT' | 'DISABLED' | 'DEFAULT'
  variant?: string | undefined
  metadata: Record<string, string>
}

interface Flag {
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
const flagsOf = perSnapshot(({assigner}) => {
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
})

interface Asker {
  user: User
  /** The protocol's metadata holds no lists, so the warnings are one text. */
  metadata: {warnings: string} | undefined
}

/** Reads the request's user, or fails in the protocol's own terms. */
async function readUser(request: Request, snapshot: Snapshot, key?: string): Promise<Asker> {
  let errorCode = 'PARSE_ERROR'
  try {
    const body = await readJson(request)
    errorCode = 'INVALID_CONTEXT'
    const {targetingKey, ...supplied} = objectIn(body.context ?? {}, '"context"')
    if (!targetingKey && targetingKey !== 0) errorCode = 'TARGETING_KEY_MISSING'
    const misfits: string[] = []
    const context = snapshot.assigner.contexts.read(supplied, (misfit) => misfits.push(misfit))
    return {
      user: {id: parseId(targetingKey), context},
      metadata: misfits.length > 0 ? {warnings: misfits.join(' ')} : undefined,
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    throw new HttpError(error instanceof HttpError ? error.status : 400, reasonOf(error), {
      key,
      errorCode,
      errorDetails: reasonOf(error),
    })
  }
}

/** Evaluates flags for the loaded user, running each experiment once. A script that fails spoils only its own flags. */
function evaluate(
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

export const ofrepOne: Route = {
  name: 'ofrep',
  methods: ['POST'],
  access: 'client',
  async answer(request, snapshot) {
    const key = request.name
    const {user, metadata} = await readUser(request, snapshot, key)
    const flag = flagsOf(snapshot).get(key)
    if (!flag)
      return json(
        {key, errorCode: 'FLAG_NOT_FOUND', errorDetails: `No control, experiment or param is named ${quote(key)}.`},
        404,
      )
    snapshot.assigner.load([user])
    const [result] = evaluate([[key, flag]], snapshot.assigner)
    return 'errorCode' in result! ? json(result, 400) : json({...result, metadata: {...result!.metadata, ...metadata}})
  },
}

export const ofrepAll: Route = {
  name: 'ofrep_bulk',
  methods: ['POST'],
  access: 'client',
  async answer(request, snapshot) {
    const {user, metadata} = await readUser(request, snapshot)
    snapshot.assigner.load([user])
    return tagged(request, {flags: evaluate([...flagsOf(snapshot)], snapshot.assigner), metadata})
  },
}
