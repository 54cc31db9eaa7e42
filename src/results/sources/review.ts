// Stops a report that would rest on a bad cell or on a guess.
import {groupBy} from '../../core/base/collections.js'
import {inPlace, UserError} from '../../core/base/errors.js'
import {listOf, plural, quote} from '../../core/base/words.js'
import {FIELDS} from '../../core/model/measures.js'
import {columnFlag} from '../events/columns.js'
import {checkOtherExperiments, isYesOrNo} from '../events/guesses.js'
import {describeColumn} from '../events/survey.js'
import {EXPOSURE, type TallyQuery} from '../store/store.js'
import {failAt} from './faults.js'
import {headerOf} from './layout.js'
import {distinct, inTable, ownRows, type Reading, withEvents} from './reading.js'
import type {Group} from './scan.js'

export const NO_REPORT = 'no report was made'

export const quoted = (texts: string[]): string => listOf(texts.map(quote))

/** A path that reaches nothing in any row is a column that is not there. */
function checkPaths({paths, groups, layout, headers}: Reading): void {
  const cell = paths.find((path) => !groups.some(({reached}) => reached.includes(path)))
  if (!cell || groups.length === 0) return
  const header = headerOf(cell)
  if (headers.surveyed.some((column) => column.header === header)) return
  const field = FIELDS.find((each) => layout.fields[each] === cell)
  throw field ? headers.missingField(field, header) : headers.missing(quote(header), 'Name one of those.')
}

function checkExperiments({table, name, known, groups, exposures, suspects}: Reading): string[] {
  const named = distinct(groups.map(({experiment}) => experiment))
  if (name === undefined && named.length > 1)
    throw new UserError(
      `${table.name} holds several experiments: ${quoted(named)}.`,
      'Name one, as in "experiment report NAME --data …". If the rows all belong together, add --column experiment=',
    )
  if (name !== undefined && named.length > 0 && !named.includes(name) && exposures.length === 0)
    throw new UserError(
      `No row of ${table.name} names the experiment ${quote(name)}. They name ${quoted(named)}.`,
      'If they all belong to it, add --column experiment=',
    )
  if (known) return inPlace(table.name, () => checkOtherExperiments(suspects, known.reader, known.project, NO_REPORT))
  const naming = suspects.filter(({values}) => !values.every((text) => isYesOrNo(text) || text === name))
  return naming.map(
    (column) =>
      `${describeColumn(column)}, and all of its rows were counted as one experiment. To keep only one, name it and add ${columnFlag('experiment', column.header)}.`,
  )
}

async function checkCells(reading: Reading, {goal, metrics = []}: TallyQuery): Promise<void> {
  const {table, layout, own} = reading
  // An export holds many other events, whose "value" may be anything.
  const matters = ({fault, event}: Group): boolean =>
    fault?.cell !== layout.fields.value ||
    goal === undefined ||
    event === goal ||
    metrics.some((each) => each.event === event)
  const bad = own.filter((group) => group.fault && matters(group))
  const fault = bad[0]?.fault
  if (!fault) return
  const sql = inTable(table)
  const alike = bad.filter((group) => group.fault === fault)
  const scope = [
    ...ownRows(reading, sql),
    ...(fault.cell === layout.fields.value ? withEvents(reading, alike, sql) : []),
  ]
  const optional = fault.cell === layout.fields.time && !layout.fields.event
  const advice = optional ? 'If this column is not the time of the exposure, add --column time=' : undefined
  await failAt(table, [...scope, fault.when(sql)].join(' AND '), fault, advice)
}

/** The aggregation sees only the unit, which may rightly have many rows. */
async function repeatedUsers(reading: Reading): Promise<string[]> {
  const {engine, layout, from, sql} = reading
  if (layout.fields.event || !layout.person || headerOf(layout.person) === headerOf(layout.fields.user!)) return []
  const person = sql('text', layout.person)
  const where = [...ownRows(reading, sql), `${person} IS NOT NULL`].join(' AND ')
  const [row] = await engine.query(
    `SELECT COUNT(*) AS repeated, MIN(${person}) AS example\nFROM (SELECT ${person} FROM ${from} WHERE ${where} GROUP BY ${person} HAVING COUNT(*) > 1) AS repeats`,
  )
  const repeated = Number(row?.repeated ?? 0)
  if (repeated === 0) return []
  return [
    `The column ${quote(headerOf(layout.person))} has ${plural(repeated, 'ID')} in several rows, such as ${quote(String(row!.example))}. Every such row adds to its unit's totals. If the rows are events, add --column event=HEADER.`,
  ]
}

function noParticipants({table, own, exposures, exposure = EXPOSURE}: Reading): string[] {
  if (exposures.length > 0) return []
  if (own.length === 0) return [`${table.name} has no rows.`]
  const events = quoted(distinct(own.map(({event}) => event)))
  return [
    `No event is ${quote(exposure)}. There are ${events}. If one of those is the exposure, name it with --exposure.`,
  ]
}

/** Names that differ only in case, spaces, a full stop or the form of their letters were probably meant as one. */
function lookAlikes({own, exposures}: Reading): string[] {
  const plain = (name: string): string => name.normalize('NFKC').trim().toLowerCase().replace(/\.$/, '')
  // An exposure is one in any case.
  const exposing = new Set(exposures)
  const events = distinct(own.map((group) => (exposing.has(group) ? group.event?.toLowerCase() : group.event)))
  return [...groupBy(events, plain).values()]
    .filter((spellings) => spellings.length > 1)
    .map((spellings) => `The events ${quoted(spellings)} look alike, but were counted apart.`)
}

/** Gives warnings. */
export async function review(reading: Reading, query: TallyQuery): Promise<string[]> {
  checkPaths(reading)
  // A row may be bad only because it is another experiment's.
  const warnings = [...reading.layout.warnings, ...checkExperiments(reading)]
  await checkCells(reading, query)
  return [...warnings, ...lookAlikes(reading), ...noParticipants(reading), ...(await repeatedUsers(reading))]
}
