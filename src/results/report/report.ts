import {inPlace, UserError} from '../../core/base/errors.js'
import {dayOf, parseMoment} from '../../core/base/time.js'
import {quote} from '../../core/base/words.js'
import {type Arm, armsOf, requireArm} from '../../core/engine/arms.js'
import {layMeasures} from '../../core/model/measures.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {isEmpty, type Store, type Tally} from '../store/store.js'
import {markedName, otherEnvironment, storedName} from '../store/stored-name.js'
import {mainEffects} from './comparisons.js'
import {analyzeGroup, type Design, type Plan} from './group.js'
import {erasOf, labelWarnings, uncheckedRatio} from './labels.js'
import type {Report, Segment} from './result.js'
import {verdictOn} from './verdict.js'
import {eventWarnings, figureWarnings, metricWarnings} from './warnings.js'

export interface ReportOptions {
  /** Users first exposed on or after this UTC day. */
  from?: string | undefined
  /** Events up to and including this UTC day. */
  to?: string | undefined
  label?: string | undefined
  /** The variant to compare against, in place of the configured one. */
  control?: string | undefined
  /** The attributes to divide participants by, one at a time. */
  by?: string[] | undefined
  /** The event, column or metric to judge by, in place of the configured one. */
  goal?: string | undefined
  /** Declares this the one planned look. */
  final?: boolean | undefined
}

function planOf(experiment: Experiment, project: Project): Plan {
  const {metrics, sampleSize} = layMeasures(project.settings, experiment)
  const goalMetric = metrics.find(({name}) => name === experiment.goal)
  return {metrics, goalMetric, goalEvent: goalMetric?.event ?? experiment.goal, planned: sampleSize}
}

function analyze(experiment: Experiment, project: Project, plan: Plan, tally: Tally, options: ReportOptions): Report {
  const configured = armsOf(experiment, project)
  const listed = configured.all.length > 0
  const strangers = [...new Set(tally.days.map(({variant}) => variant))].filter((name) => !configured.find(name)).sort()
  const arms = [
    ...configured.all,
    ...strangers.map((name): Arm => ({name, drawn: [], params: {}, varying: [], share: listed ? 0 : undefined})),
  ]
  const find = (name: string): Arm | undefined =>
    configured.find(name) ?? arms.find((arm) => cellKey(arm.name) === cellKey(name))
  const control =
    options.control === undefined
      ? (configured.control ?? arms[0])
      : requireArm({...configured, all: arms, find}, options.control, experiment)

  const labels = [...new Set(tally.kinds.flatMap(({label}) => label ?? []))].sort()
  const design: Design = {
    ...plan,
    arms,
    control,
    winner: configured.winner,
    nameOf: ({variant}) => configured.find(variant)?.name ?? variant,
    eraOf: erasOf(labels, tally, experiment, configured, project, options.label),
    whole: tally,
    final: options.final ?? false,
  }
  const analysis = analyzeGroup(tally, design)
  const segments = (tally.segments ?? []).map((segment): Segment => {
    const {srm, variations, metrics} = analyzeGroup(segment, design)
    return {by: segment.by, value: segment.value, exploratory: true, srm, variations, metrics}
  })
  const {name, runtime, status, goal = null} = experiment
  const onLabels = labelWarnings(labels, tally, experiment, configured, project, options.label)
  const terms = {final: design.final, sample_size: plan.planned ?? null}
  return {
    experiment: name,
    ...(project.environment !== undefined && {environment: project.environment}),
    runtime,
    status,
    goal,
    dummy: tally.dummy,
    multiple_exposures: tally.multipleExposures,
    ...terms,
    srm: analysis.srm,
    variations: analysis.variations,
    metrics: analysis.metrics,
    segments,
    effects: mainEffects(configured.all, analysis.totals, control, plan.planned),
    labels,
    ...verdictOn(analysis, tally.dummy),
    warnings: [
      ...(tally.warnings ?? []),
      ...(onLabels.length > 0 ? onLabels : uncheckedRatio(analysis.srm)),
      ...eventWarnings(tally, plan.goalEvent, plan.metrics, listed ? strangers : []),
      ...metricWarnings(tally, plan.metrics),
      ...(options.by?.length && !tally.segments && tally.days.length > 0
        ? ['This data cannot be divided into segments, so --by is ignored.']
        : []),
      ...figureWarnings(analysis, terms),
    ],
  }
}

/** The default's data carries no environment, so another that is put first would pass it off as its own. */
async function changedDefault(project: Project, name: string, store: Pick<Store, 'tally'>): Promise<string[]> {
  const {environment} = project
  if (environment === undefined || otherEnvironment(project) !== undefined) return []
  if (isEmpty(await store.tally(markedName(environment, name), {}))) return []
  return [
    `The store has data from when ${quote(environment)} was not the default environment. This report leaves that out, and includes what the earlier default stored. Put that one first in "environments" again.`,
  ]
}

/** Analyses an experiment's events, or its dummy data if it has no others. */
export async function buildReport(
  project: Project,
  name: string,
  store: Pick<Store, 'tally'>,
  options: ReportOptions = {},
): Promise<Report> {
  const configured = findWithHistory(project, name)
  const experiment = options.goal === undefined ? configured : {...configured, goal: options.goal}
  const [fromDay, toDay] = (['from', 'to'] as const).map((key) => {
    const text = options[key]
    return text === undefined ? undefined : inPlace(key, () => dayOf(parseMoment(text)))
  })
  if (fromDay !== undefined && toDay !== undefined && fromDay > toDay)
    throw new UserError(`"from" is ${options.from}, which is after "to", ${options.to}.`)
  if (options.label?.includes('\0')) throw new UserError('A label cannot hold a NUL.')
  const plan = planOf(experiment, project)
  const tally = await store.tally(storedName(project, name), {
    goal: plan.goalEvent,
    fromDay,
    toDay,
    label: options.label,
    metrics: plan.metrics,
    by: options.by,
  })
  const report = analyze(experiment, project, plan, tally, options)
  return {...report, warnings: [...(await changedDefault(project, name, store)), ...report.warnings]}
}
