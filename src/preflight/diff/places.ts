import {armsOf} from '../../core/engine/arms.js'
import type {EntryRun} from '../../core/engine/evaluator.js'
import type {ExperimentRun} from '../../core/engine/experiment.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import {NOT_REACHED} from '../../core/engine/param.js'
import type {Experiment, Member, Project} from '../../core/model/project.js'
import {cellIdentity, cellKey, namesCell} from '../../core/planout/analysis/cells.js'
import type {Value} from '../../core/planout/values.js'
import {keyOf} from '../simulate/groups.js'

/** Where an enrolled user is: the variant or cell, behind the member's name in a namespace. */
export interface Place {
  label: string
  /** Equal on both sides of a diff for the same place. */
  identity: string
  /** The full name of the experiment or member. */
  owner: string
  /** As `servedIn` would give it. */
  served: string
}

interface Branch {
  byPick: (Branch | undefined)[]
  byValue?: Map<Value, Branch>
  place?: Place
}

const MOST_BRANCHES = 50_000

function servedKey(experiment: Experiment | Member, arm: string): string {
  const member = 'shortName' in experiment ? experiment.shortName : null
  return JSON.stringify([member, experiment.design.kind === 'variants' ? arm : cellKey(arm)])
}

/** Names each place once, and finds it again by the user's picks, so that no string is built per user. */
function experimentPlaces(run: ExperimentRun, member?: string): (row: number) => Place {
  const paramRuns = run.script.paramRuns.filter(({param}) => namesCell(param))
  const root: Branch = {byPick: []}
  let branches = 0
  const describe = (row: number): Place => {
    const variant = run.variant(row)!
    const label = member === undefined ? variant : variant === '' ? member : `${member}/${variant}`
    const identity = `${JSON.stringify(member ?? null)}${cellIdentity(run.script.drawn(row))}`
    return {label, identity, owner: run.entry.name, served: servedKey(run.entry, variant)}
  }
  const grow = (): Branch | undefined => (branches++ < MOST_BRANCHES ? {byPick: []} : undefined)
  return (row) => {
    let branch: Branch | undefined = root
    for (let i = 0; branch && i < paramRuns.length; i++) {
      const paramRun = paramRuns[i]!
      const pick = paramRun.picks[row]!
      if (paramRun.choices || pick === NOT_REACHED) {
        branch = branch.byPick[pick + 1] ??= grow()
        continue
      }
      const value = paramRun.values[row]!
      const key = typeof value === 'number' ? value : keyOf(value)
      const byValue: Map<Value, Branch> = (branch.byValue ??= new Map<Value, Branch>())
      branch = byValue.get(key) ?? grow()
      if (branch) byValue.set(key, branch)
    }
    return branch ? (branch.place ??= describe(row)) : describe(row)
  }
}

/** Undefined for a user who is not enrolled. */
export function placesIn(run: EntryRun | undefined): (row: number) => Place | undefined {
  if (!run) return () => undefined
  if (!(run instanceof NamespaceRun)) {
    const place = experimentPlaces(run)
    return (row) => (run.enrolled(row) ? place(row) : undefined)
  }
  const places = run.members.map((member) => experimentPlaces(member, (member.entry as Member).shortName))
  return (row) => (run.enrolled(row) ? places[run.memberOf[row]!]!(row) : undefined)
}

function experimentServed(run: ExperimentRun, project: Project): (row: number) => string {
  const keys = new Map<string, string>()
  let control: string | undefined
  return (row) => {
    const arm = run.variant(row) ?? run.winner(row)
    if (arm === undefined) return (control ??= servedKey(run.entry, armsOf(run.entry, project).control?.name ?? ''))
    if (!keys.has(arm)) keys.set(arm, servedKey(run.entry, arm))
    return keys.get(arm)!
  }
}

/**
 * What a user who is not enrolled is served: a forced arm, else the winner, else the control.
 * Equal on both sides for the same arm, and undefined where there is no experiment or member to serve one.
 */
export function servedIn(run: EntryRun | undefined, project: Project): (row: number) => string | undefined {
  if (!run) return () => undefined
  if (!(run instanceof NamespaceRun)) return experimentServed(run, project)
  const served = run.members.map((member) => experimentServed(member, project))
  return (row) => (run.member(row) ? served[run.memberOf[row]!]!(row) : undefined)
}
