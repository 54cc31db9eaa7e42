import {forShell, listOf, plural} from '../core/base/words.js'
import type {ConfigHash} from '../project/identity/hashes.js'
import {type LockState, namesIn} from '../project/identity/lock-update.js'
import type {LockChange} from '../project/identity/lock.js'
import {unitChanges} from '../project/identity/units.js'
import {style} from './layout/style.js'
import {table} from './layout/table.js'
import {paragraph} from './layout/text.js'

/** `unstable` names the members whose segments production may draw differently, which are the ones to pin. */
export function hashesView(hashes: ConfigHash[], unstable: (string | undefined)[]): string {
  const rows = hashes.map(({kind, label, checksum, logged_checksum}) => [
    kind,
    label,
    checksum ? `PlanOut checksum ${checksum}, logged as ${logged_checksum}` : '',
  ])
  const pins = hashes.flatMap(({name, segments}) =>
    segments && unstable.includes(name)
      ? `\n${paragraph(`To pin ${name}, paste this into its "add":`, '', undefined, style.dim)}${paragraph(`segments: [${segments.join(', ')}]`, '    ', undefined, undefined, 6)}`
      : [],
  )
  return (
    table(rows, {align: 'lll', indent: 0, paint: (_, column) => (column === 1 ? undefined : style.dim)}) + pins.join('')
  )
}

function describe({before, after}: LockChange): string {
  if (!before || !after) return before ? 'gone' : 'new'
  if (before.hash !== after.hash) return `${before.hash} to ${after.hash}`
  const units = unitChanges(before, after)
  if (units.length > 0) return listOf(units)
  if (before.status !== after.status) return `${before.status} to ${after.status}`
  return before.traffic === after.traffic
    ? 'another winner'
    : `traffic ${before.traffic ?? 100}% to ${after.traffic ?? 100}%`
}

function changeRows(changes: LockChange[], environment: LockState['environment']): string {
  const rows = changes.map((change) => [change.kind, change.name, describe(change)])
  if (environment)
    rows.unshift(['environment', 'the default', `${environment.before ?? 'none'} to ${environment.after ?? 'none'}`])
  return table(rows, {align: 'lll'})
}

export function lockCheckView({exists, changes, environment}: LockState): string {
  if (exists && changes.length === 0 && !environment) return 'experiment.lock is up to date.\n'
  const state = exists
    ? `experiment.lock is out of date:\n${changeRows(changes, environment)}`
    : 'There is no experiment.lock.\n'
  return `${state}Run "experiment hash --write".\n`
}

export function lockWriteView(state: LockState): string {
  const {changed, refused} = namesIn(state)
  if (refused.length === 0)
    return state.exists && changed.length === 0
      ? 'experiment.lock is up to date.\n'
      : `Wrote experiment.lock, with ${plural(changed.length, 'change')}.\n`
  const accepts = refused.slice(0, 5).map((name) => `--accept ${forShell(name)}`)
  return [
    paragraph(`Nothing was written, since ${listOf(refused)} changed while live:`, '', undefined, style.red),
    changeRows(state.refused, state.environment?.refused ? state.environment : undefined),
    paragraph(
      `"experiment diff --base HEAD" shows who moves. If you mean it, add ${refused.length > 5 ? '--accept-all' : accepts.join(' ')}`,
    ),
  ].join('')
}
