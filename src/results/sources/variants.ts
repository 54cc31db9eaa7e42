// Each exposure's variant: the one that the data states, checked, or else the one that the project computes.
import {inPlace, UserError} from '../../core/base/errors.js'
import {plural, quote} from '../../core/base/words.js'
import {Written} from '../../core/base/written.js'
import {requireArm} from '../../core/engine/arms.js'
import {sum} from '../../stats/chi-squared.js'
import {currentLabel, isChecksum} from '../events/checksums.js'
import {otherLabelError, refuseIgnoredVariants, refuseOtherLabels} from '../events/guesses.js'
import type {EventReader} from '../events/reader.js'
import type {SurveyedColumn} from '../events/survey.js'
import {EXPOSURE} from '../store/store.js'
import {failAt} from './faults.js'
import {headerOf, surveyOf} from './layout.js'
import {distinct, inTable, ownRows, type Reading, unread, withEvents} from './reading.js'
import {NO_REPORT} from './review.js'

type Known = NonNullable<Reading['known']>

const SURVEYED_EXPOSURES = 2000

/** The condition, in the table itself, for an exposure with that variant or with none. */
function exposuresWith(reading: Reading, variant: string | null): string {
  const {table, layout, exposures} = reading
  const sql = inTable(table)
  const test = variant === null ? 'IS NULL' : `= ${table.dialect.literal(variant)}`
  const stated = layout.fields.variant ? [`${sql('text', layout.fields.variant)} ${test}`] : []
  return [...ownRows(reading, sql), ...withEvents(reading, exposures, sql), ...stated].join(' AND ') || '1 = 1'
}

/** SQL for the stated variant, under the name that the experiment gives it. */
async function statedVariant(reading: Reading): Promise<string | undefined> {
  const {table, layout, known, exposures, sql} = reading
  const cell = layout.fields.variant
  if (!cell) return undefined
  const stated = sql('text', cell)
  if (!known || known.reader.arms.all.length === 0) return stated
  const {arms, experiment} = known.reader
  const renamed: string[] = []
  for (const name of distinct(exposures.map(({variant}) => variant))) {
    const arm = arms.find(name)
    if (!arm)
      await failAt(table, exposuresWith(reading, name), {cell, explain: () => void requireArm(arms, name, experiment)})
    else if (arm.name !== name)
      renamed.push(`WHEN ${stated} = ${table.dialect.literal(name)} THEN ${table.dialect.literal(arm.name)}`)
  }
  return renamed.length > 0 ? `CASE ${renamed.join(' ')} ELSE ${stated} END` : stated
}

/** The first rows of a table may hold no exposure, so some exposures are looked at too. */
async function surveyExposures(reading: Reading): Promise<SurveyedColumn[]> {
  const {table, engine, headers, layout} = reading
  const {columns} = table
  const cells = columns.map((column, i) => `${table.text({column})} AS seen_${i}`)
  const rows = await engine.query(
    `SELECT ${cells.join(', ')}\nFROM ${table.from} WHERE ${exposuresWith(reading, null)} LIMIT ${SURVEYED_EXPOSURES}`,
  )
  const records = rows.map((row) => ({line: 0, columns, values: columns.map((_, i) => row[`seen_${i}`] as string)}))
  return unread([...surveyOf(records), ...(layout.fields.variant ? [] : headers.surveyed)], layout)
}

/** Throws unless today's configuration is all there is to go by. Gives warnings. */
function checkComputing(reading: Reading, {project, reader}: Known, columns: SurveyedColumn[]): string[] {
  const {own, exposures, layout, columns: headers = {}} = reading
  const {experiment} = reader
  if (headers.variant === undefined) refuseIgnoredVariants(columns, reader, project, NO_REPORT)
  const current = currentLabel(experiment, project)
  const checksums = experiment.checksums ?? []
  const isOther = (label: string): boolean => label !== current && !checksums.includes(label)
  const computed = exposures.filter(({variant}) => variant === null)
  const others = distinct(computed.map(({label}) => label)).filter(isOther)
  let earlier = others.find((label) => !isChecksum(label) || checksums.length > 0)
  if (computed.some(({label}) => label === null) && headers.label !== '') {
    const labels = distinct(own.map(({variant, label}) => (variant === null ? label : null)))
    earlier ??= labels.find((label) => isOther(label) && label.startsWith(`${experiment.name}-`))
    refuseOtherLabels(columns, experiment.name, current, NO_REPORT)
  }
  if (earlier) throw otherLabelError(earlier, current, headerOf(layout.fields.label!), NO_REPORT)
  const count = plural(sum(computed.map(({rows}) => rows)), layout.fields.event ? 'exposure' : 'row')
  return [
    `The variant was computed for ${count} without one. That is right only if this configuration assigned those users.`,
  ]
}

function computer(reader: EventReader, names: string[]): (texts: (string | null)[]) => string | null {
  const {storedName: experiment, contexts} = reader
  return ([user, ...inputs]) => {
    if (!user) return null
    const event = {experiment, user, event: EXPOSURE, time: 0, variant: null, label: null, value: null}
    const values = inputs.map((text) => (text === null ? undefined : new Written(text)))
    const given = {...event, context: () => contexts.readRow(names, values)}
    return inPlace(
      () => `The user ${quote(user)}`,
      () => reader.variantOf(event, given) ?? null,
    )
  }
}

/** `sql` is NULL for an exposure only if a script does not enrol its user. */
export async function variantsOf(reading: Reading): Promise<{sql: string; computed: boolean; warnings: string[]}> {
  const {table, layout, known, exposures, inputs, headers, sql} = reading
  const {variant: cell, user, event} = layout.fields
  const stated = await statedVariant(reading)
  if (exposures.every(({variant}) => variant !== null))
    return {sql: stated ?? table.dialect.literal(''), computed: false, warnings: []}

  if (cell && (reading.columns?.variant || !event || !known || !table.call))
    await failAt(table, exposuresWith(reading, null), {
      cell,
      explain: () => new UserError('The variant is missing.', 'Leave out the rows of users who were in no variant.'),
    })
  if (!table.call)
    throw headers.missing(
      '"variant"',
      'Name it with --column variant=HEADER. Variants cannot be computed in a database.',
    )
  const columns = await surveyExposures(reading)
  const {reader} = known!
  const warnings =
    reader.arms.all.length === 1 ? [] : inPlace(table.name, () => checkComputing(reading, known!, columns))
  const call = await table.call(
    computer(
      reader,
      inputs.map(([name]) => name),
    ),
    [user!, ...inputs.map(([, input]) => input)].map((each) => sql('text', each)),
  )
  const lacking = [...withEvents(reading, exposures, sql), ...(stated ? [`${stated} IS NULL`] : [])].join(' AND ')
  return {
    sql: lacking ? `CASE WHEN ${lacking} THEN ${call} ELSE ${stated ?? 'NULL'} END` : call,
    computed: true,
    warnings,
  }
}
