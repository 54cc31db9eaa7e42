// What an import, or a report on data where it lies, would have to guess at, and so refuses.
import {foldName} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {own, showValue} from '../../core/base/json-value.js'
import {quote} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {allExperiments, pastExperiments} from '../../core/model/queries.js'
import {VARIANT} from '../../core/planout/lowering.js'
import {lower} from '../../core/runtimes/scripts.js'
import {columnFlag} from './columns.js'
import type {EventReader} from './reader.js'
import {describeColumn, type SurveyedColumn} from './survey.js'

const ARM_HEADER =
  /^(?:ab|abtest|test|exp|experiment|assigned|treatment|control|split|study|is)?(?:group|grp|arm|bucket|treatment|treated|variant|variation|cell|condition|assignment|alternative)(?:id|name|key|label)?$|^(?:ab|iscontrol|featureflagresponse|(?:exp|experiment|test)(?:branch|cohort|version))$/
const EXPERIMENT_HEADER =
  /^(?:(?:ab|split)?(?:experiment|exp|expt|test)|experiments(?=.)|feature(?:flag)?(?=key)|featureflag|flag(?=key|name))(?:id|name|key|slug)?$/

const NO_IMPORT = 'nothing was imported'

export const isYesOrNo = (text: string): boolean => /^(?:true|false|yes|no|[01])$/i.test(text)
/** Any column might hold such a value by chance. */
const isCommonplace = (text: string): boolean => isYesOrNo(text) || /^[\d.]+$/.test(text)

/** Whether the values are the variants' names, and not those of colours or plans among which one happens to be. */
function holdsVariantNames({values}: SurveyedColumn, {arms, experiment}: EventReader): boolean {
  if (values.every((text) => text === experiment.name)) return false
  const levels = arms.all.flatMap(({drawn}) => drawn.map(([, value]) => showValue(value)))
  const names = new Set(
    [...arms.all.map(({name}) => name), ...levels.filter((level) => !isCommonplace(level))].map(foldName),
  )
  const bare = (text: string): string => text.replace(experiment.name, '').replace(/^[:=/.]/, '')
  const named = values.filter((text) => arms.find(text) ?? [text, bare(text)].some((each) => names.has(foldName(each))))
  const others = values.length - named.length
  if (named.every(isCommonplace)) return named.length > 1 && others === 0
  return named.length > 1 || others <= 1 || named.some((text) => /control/i.test(text))
}

function isNamedAsArm({names, values}: SurveyedColumn, {contexts, experiment}: EventReader): boolean {
  if (contexts.names.some((input) => foldName(input) === names[1])) return false
  const marksTestGroup = names[0] === 'test' && values.length > 1 && values.every(isYesOrNo)
  return marksTestGroup || names.some((name) => ARM_HEADER.test(name) || name === foldName(experiment.name))
}

/** Whether it is a param that tells the variants apart, such as one factor of a factorial. */
function isParam({names, values}: SurveyedColumn, {arms, experiment}: EventReader, project: Project): boolean {
  const isNamed = (param: string): boolean => param !== VARIANT && foldName(param) === names[0]
  if (experiment.design.kind !== 'variants')
    return lower(experiment, project.operators).facts.params.some(({name}) => isNamed(name))
  const param = arms.all.flatMap(({params}) => Object.keys(params)).find(isNamed)
  const levels = new Set(param === undefined ? [] : arms.all.map(({params}) => showValue(own(params, param) ?? null)))
  return levels.size > 1 && values.every((text) => levels.has(text))
}

/** Refuses to compute variants where a column says what users really got. */
export function refuseIgnoredVariants(
  columns: SurveyedColumn[],
  reader: EventReader,
  project: Project,
  outcome = NO_IMPORT,
): void {
  const named = columns.find((column) => holdsVariantNames(column, reader))
  const column = named ?? columns.find((each) => isNamedAsArm(each, reader) || isParam(each, reader, project))
  if (!column) return
  const {all, control} = reader.arms
  const flag = columnFlag('variant', column.header)
  const fix = column.values.every((text) => all.length === 0 || reader.arms.find(text))
    ? `Add ${flag} to use it.`
    : `Write the variants as the experiment names them, such as ${quote(control!.name)}, and add ${flag}.`
  throw new UserError(
    `${describeColumn(column)}, which may be what users were shown. Computed variants could differ, so ${outcome}.`,
    `${fix} If it is something else, --column variant= has the variants computed.`,
  )
}

export function otherLabelError(
  label: string,
  current: string | undefined,
  header = 'label',
  outcome = NO_IMPORT,
): UserError {
  return new UserError(
    `The column ${quote(header)} holds the label ${quote(label)}, which is not the current one${current ? `, ${quote(current)}` : ''}. Variants computed now may not be those that users got, so ${outcome}.`,
    'Give each exposure its "variant", or use the project as it was under that label. If these are not labels of the experiment, add --column label=',
  )
}

/** Refuses to compute variants where some column holds an earlier label of the experiment. */
export function refuseOtherLabels(
  columns: SurveyedColumn[],
  name: string,
  current: string | undefined,
  outcome = NO_IMPORT,
): void {
  for (const {header, values} of columns) {
    const hash = /label|hash|config|version/i.test(header) ? /^[\da-z]{6}$/ : /^(?=.*\d)[\da-z]{6}$/
    const other = values.find(
      (text) => text !== current && text.startsWith(`${name}-`) && hash.test(text.slice(name.length + 1)),
    )
    if (other) throw otherLabelError(other, current, header, outcome)
  }
}

const experimentNames = (project: Project): Set<string> =>
  new Set([...allExperiments(project), ...pastExperiments(project)].map(({name}) => name))

export const isNamedAsExperiment = ({names}: SurveyedColumn): boolean =>
  names.some((name) => EXPERIMENT_HEADER.test(name))

export function seemsToNameExperiments(column: SurveyedColumn, {experiment}: EventReader, project: Project): boolean {
  const {names, values} = column
  if (isNamedAsExperiment(column)) return !(values.every(isYesOrNo) && !/id$/.test(names[0]!))
  if (!values.some((text) => foldName(text) === foldName(experiment.name))) return false
  const known = experimentNames(project)
  return values.every((text) => known.has(text))
}

/** Refuses to pool rows that name other experiments. Gives a warning for a single ID, which may be this one's. */
export function checkOtherExperiments(
  columns: SurveyedColumn[],
  reader: EventReader,
  project: Project,
  outcome = NO_IMPORT,
): string[] {
  const {experiment} = reader
  const known = experimentNames(project)
  const isOwn = (text: string): boolean => foldName(text) === foldName(experiment.name)
  const naming = columns.filter((column) => seemsToNameExperiments(column, reader, project))
  const foreign = naming.filter(({values}) => !values.every(isOwn))
  const confirmed = foreign.length < naming.length
  const mayBeOwn = ({values: [only, ...others]}: SurveyedColumn): boolean =>
    others.length === 0 && !known.has(only!) && (confirmed || /\d/.test(only!))
  const column = foreign.find(({values}) => values.some(isOwn)) ?? foreign.find((each) => !mayBeOwn(each))
  if (column)
    throw new UserError(
      `${describeColumn(column)}, so not every row seems to belong to ${quote(experiment.name)}, and ${outcome}.`,
      `Add ${columnFlag('experiment', column.header)} to keep only this experiment's rows; where it holds IDs, filter the file first. If they all belong, add --column experiment=`,
    )
  return confirmed
    ? []
    : foreign.map((each) => `${describeColumn(each)}, which was taken to mean ${quote(experiment.name)}.`)
}
