import type {EntryRun} from '../../core/engine/evaluator.js'
import type {ExperimentRun} from '../../core/engine/experiment.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import {NOT_REACHED} from '../../core/engine/param.js'
import type {Member} from '../../core/model/project.js'
import {cellIdentity, namesCell} from '../../core/planout/analysis/cells.js'
import type {Value} from '../../core/planout/values.js'
import {keyOf} from '../simulate/groups.js'

/** Where an enrolled user is: the variant or cell, behind the member's name in a namespace. */
export interface Place {
  label: string
  /** Equal on both sides of a diff for the same place. */
  identity: string
}

interface Branch {
  byPick: (Branch | undefined)[]
  byValue?: Map<Value, Branch>
  place?: Place
}

const MOST_BRANCHES = 50_000

/** Names each place once, and finds it again by the user's picks, so that no string is built per user. */
function experimentPlaces(run: ExperimentRun, member?: string): (row: number) => Place {
  const paramRuns = run.script.paramRuns.filter(({param}) => namesCell(param))
  const root: Branch = {byPick: []}
  let branches = 0
  const describe = (row: number): Place => {
    const variant = run.variant(row)!
    const label = member === undefined ? variant : variant === '' ? member : `${member}/${variant}`
    return {label, identity: `${JSON.stringify(member ?? null)}${cellIdentity(run.script.drawn(row))}`}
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
