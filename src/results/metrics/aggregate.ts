import {groupBy} from '../../core/base/collections.js'
import {UserError} from '../../core/base/errors.js'
import {formatCount, listOf, plural, quote} from '../../core/base/words.js'
import {sum} from '../../stats/chi-squared.js'
import type {SegmentTally, Tally, TallyQuery} from '../store/store.js'
import type {Engine, Relation, Row} from './engine.js'
import {participantsSql} from './participants.js'
import {contentsOf, lastMoment, scopeOf} from './scope.js'
import {countsOf, hasPercentileCap, measuresOf, sumsSql} from './sums.js'

const MOST_SEGMENTS = 100

const totalOf = (rows: Row[], column: string): number => sum(rows.map((row) => Number(row[column])))

async function checkSegments(engine: Engine, participants: string, column: string, name: string): Promise<void> {
  const values = await engine.query(
    `SELECT DISTINCT ${column} FROM ${participants} WHERE arm IS NOT NULL AND ${column} IS NOT NULL LIMIT ${MOST_SEGMENTS + 1}`,
  )
  if (values.length > MOST_SEGMENTS)
    throw new UserError(
      `${quote(name)} has more than ${MOST_SEGMENTS} values, which is too many to divide the participants by.`,
      'Give --by an attribute with a few values, such as a platform or a plan.',
    )
}

/** What a table of participants cannot show as it was asked to. */
function tableWarnings(rows: Row[], {metrics = []}: TallyQuery): string[] {
  const [lines, users] = [totalOf(rows, 'all_rows'), totalOf(rows, 'users')]
  const windowed = metrics.filter(({window}) => window !== undefined).map(({name}) => quote(name))
  return [
    lines > users &&
      `${formatCount(lines)} rows name only ${plural(users, 'participant')}. The rows of each one were added together.`,
    windowed.length > 0 &&
      `The data does not say when events happened, so those of ${listOf(windowed)} count whether or not they fell in the "window".`,
  ].filter((warning) => typeof warning === 'string')
}

/** Counts in the database, so that only sums come back and memory does not grow with the number of events. */
export async function aggregate(engine: Engine, relation: Relation, query: TallyQuery): Promise<Tally> {
  const {metrics = [], by = []} = query
  const source = async (sql: string, alias: string, worthKeeping: boolean): Promise<string> =>
    worthKeeping && engine.keep ? engine.keep(sql) : `(${sql}) AS ${alias}`

  const scope = scopeOf(engine.dialect, relation, query, await source(relation.sql, 'source_rows', !relation.cheap))
  const {cell, onlyLabel, ...contents} = await contentsOf(engine, scope)
  const hasWindow = relation.has.time && metrics.some(({window}) => window !== undefined)
  const last = hasWindow ? await lastMoment(engine, scope) : undefined
  const readAgain = by.length > 0 || metrics.some(hasPercentileCap)
  const participants = await source(participantsSql(scope, {cell, onlyLabel}), 'participants', readAgain)
  for (const [i, name] of by.entries()) await checkSegments(engine, participants, `s${i}`, name)
  const measures = await measuresOf(engine, participants, metrics, last)

  const rows = await engine.query(sumsSql(scope, participants, measures))
  const ofEvents = relation.layout === 'events'
  // A column of yes and no has no values to average.
  const withValues = ofEvents || totalOf(rows, 'all_amounts') > 0
  const warnings = ofEvents ? [] : tableWarnings(rows, query)
  const segments: SegmentTally[] = []
  for (const [i, name] of by.entries()) {
    const divided = await engine.query(sumsSql(scope, participants, measures, `s${i}`))
    const byValue = groupBy(
      divided.filter(({arm}) => arm !== null),
      (row) => row.segment_value as string | null,
    )
    for (const [value, own] of byValue) segments.push({by: name, value, ...countsOf(own, metrics, withValues)})
    if (byValue.size === 1 && byValue.has(null))
      warnings.push(`No participant has a value of ${quote(name)} at their first exposure.`)
  }
  return {
    dummy: false,
    ...countsOf(rows, metrics, withValues),
    multipleExposures: totalOf(
      rows.filter(({arm}) => arm === null),
      'users',
    ),
    ...contents,
    ...(by.length > 0 && {segments}),
    ...(!relation.has.time && {undated: true}),
    ...(warnings.length > 0 && {warnings}),
  }
}
