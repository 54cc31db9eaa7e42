import {groupBy} from '../../core/base/collections.js'
import {inPlace, UserError} from '../../core/base/errors.js'
import {closest} from '../../core/base/suggest.js'
import {dayOf, formatDay, parseMoment} from '../../core/base/time.js'
import {listOf, plural, quote} from '../../core/base/words.js'
import {type Arm, type Arms, armsOf, requireArm} from '../../core/engine/arms.js'
import {layMeasures} from '../../core/model/measures.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {goodnessOfFit, sum} from '../../stats/chi-squared.js'
import type {Proportion} from '../../stats/proportions.js'
import {type Sample, sampleOf, welchP} from '../../stats/welch.js'
import {isChecksum, logsSeveralChecksums, showsEdit} from '../events/checksums.js'
import {type DayCount, EXPOSURE, isEmpty, type Store, type Tally} from '../store/store.js'
import {markedName, otherEnvironment, storedName} from '../store/stored-name.js'
import {compareGroups, mainEffects} from './comparisons.js'
import type {Report, Variation} from './result.js'
import {verdictOn} from './verdict.js'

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

const SRM_FAILS_BELOW = 0.001
const LONGEST_FILLED_GAP = 31

const totalOf = (days: DayCount[] = []): Proportion => ({
  participants: sum(days.map((day) => day.participants)),
  completions: sum(days.map((day) => day.completions)),
})

function sampleRatio(arms: Arm[], totals: Proportion[]): Report['srm'] {
  const shares = arms.map(({share}) => share)
  if (!shares.every((share) => share !== undefined)) return {p: null, ok: true}
  if (totals.some(({participants}, i) => participants > 0 && shares[i] === 0)) return {p: 0, ok: false}
  const p =
    goodnessOfFit(
      totals.map(({participants}) => participants),
      shares,
    )?.p ?? null
  return {p, ok: p === null || p >= SRM_FAILS_BELOW}
}

/** All variants have the same days. Short gaps are filled in, but not the decades before one event with a wrong clock. */
function historian({days}: Tally): (own: DayCount[]) => Variation['history'] {
  const withData = [...new Set(days.map(({day}) => day))].sort((a, b) => a - b)
  const dates = withData.flatMap((day, i) => {
    const gap = (withData[i + 1] ?? day + 1) - day
    return Array.from({length: gap <= LONGEST_FILLED_GAP ? gap : 1}, (_, later) => ({
      day: day + later,
      date: formatDay(day + later),
    }))
  })
  return (own) => {
    const byDay = groupBy(own, ({day}) => day)
    return dates.map(({day, date}) => {
      const {participants, completions} = totalOf(byDay.get(day))
      return {date, participant_count: participants, completion_count: completions}
    })
  }
}

const names = (items: string[]): string => listOf(items.map(quote))

function labelWarnings(
  labels: string[],
  tally: Tally,
  experiment: Experiment,
  arms: Arms,
  project: Project,
  label?: string,
): string[] {
  if (label === undefined)
    return showsEdit(labels, tally, experiment, arms, project)
      ? [
          `The events carry several labels (${names(labels)}), so the experiment changed while it ran. Choose one with --label.`,
        ]
      : []
  if (!labels.includes(label))
    return [`No event has the label ${quote(label)}.${labels.length > 0 ? ` They have ${names(labels)}.` : ''}`]
  return isChecksum(label) && labels.filter(isChecksum).length > 1 && logsSeveralChecksums(experiment, project)
    ? [
        `PlanOut logs one checksum for each path through a script, so ${quote(label)} keeps only the users who took one path. To report on one version, use --from and --to.`,
      ]
    : []
}

function warningsOn(tally: Tally, {goal}: Experiment, strangers: string[]): string[] {
  const kinds = [...new Set(tally.kinds.map(({event}) => event))].filter((event) => event !== EXPOSURE).sort()
  const nearMisses =
    goal !== undefined && kinds.includes(goal)
      ? kinds.filter((kind) => kind !== goal && closest(kind.normalize('NFKC'), [goal, EXPOSURE]))
      : []
  return [
    goal === undefined &&
      kinds.length > 1 &&
      `There is no "goal", so several kinds of event count as completions: ${names(kinds)}.`,
    goal !== undefined &&
      kinds.length > 0 &&
      !kinds.includes(goal) &&
      `No event is the goal, ${quote(goal)}. There are only ${names(kinds)}.`,
    nearMisses.length > 0 &&
      `${names(nearMisses)} may be misspelt, and ${nearMisses.length > 1 ? 'count' : 'counts'} as neither an exposure nor the goal.`,
    !tally.dummy &&
      kinds.length > 0 &&
      !tally.kinds.some(({event}) => event === EXPOSURE) &&
      `No event is an "${EXPOSURE}", so nobody is a participant.`,
    strangers.length > 0 && `The data has ${names(strangers)}, which the experiment no longer has.`,
    tally.multipleExposures > 0 &&
      `${plural(tally.multipleExposures, 'user')} saw several variants and ${tally.multipleExposures > 1 ? 'are' : 'is'} left out.`,
  ].filter((warning) => typeof warning === 'string')
}

function analyze(experiment: Experiment, project: Project, tally: Tally, options: ReportOptions): Report {
  const configured = armsOf(experiment, project)
  const nameOf = ({variant}: {variant: string}): string => configured.find(variant)?.name ?? variant
  const [days, values] = [groupBy(tally.days, nameOf), groupBy(tally.values, nameOf)]
  const listed = configured.all.length > 0
  const strangers = [...days.keys()].filter((name) => !configured.find(name)).sort()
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

  const totals = arms.map(({name}) => totalOf(days.get(name)))
  const samples = arms.map(({name}, i): Sample | undefined => {
    const own = values.get(name) ?? []
    const {participants} = totals[i]!
    return values.size > 0 && participants > 0
      ? sampleOf(participants, sum(own.map((row) => row.sum)), sum(own.map((row) => row.squares)))
      : undefined
  })
  const controlIndex = arms.indexOf(control!)
  const history = historian(tally)
  const variations = compareGroups(totals, controlIndex).map((comparison, i): Variation => {
    const [arm, sample, baseline] = [arms[i]!, samples[i], samples[controlIndex]]
    return {
      variation_pk: arm.name,
      is_winner: arm === configured.winner,
      ...comparison,
      expected_share: arm.share ?? null,
      mean: sample?.mean ?? null,
      mean_p: sample && baseline && i !== controlIndex ? welchP(baseline, sample) : null,
      judged: null,
      history: history(days.get(arm.name) ?? []),
    }
  })
  const {name, runtime, status, goal = null} = experiment
  const labels = [...new Set(tally.kinds.flatMap(({label}) => label ?? []))].sort()
  const core = {
    experiment: name,
    ...(project.environment !== undefined && {environment: project.environment}),
    runtime,
    status,
    goal,
    dummy: tally.dummy,
    multiple_exposures: tally.multipleExposures,
    srm: sampleRatio(arms, totals),
    variations,
    final: false,
    sample_size: null,
    metrics: [],
    segments: [],
    outcome: {state: 'undecided' as const, winner: null},
  }
  const warnings = [
    ...labelWarnings(labels, tally, experiment, configured, project, options.label),
    ...warningsOn(tally, experiment, listed ? strangers : []),
  ]
  return {...core, effects: mainEffects(configured.all, totals, control), labels, verdict: verdictOn(core), warnings}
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
  const tally = await store.tally(storedName(project, name), {
    goal: experiment.goal,
    fromDay,
    toDay,
    label: options.label,
    metrics: layMeasures(project.settings, experiment).metrics,
    by: options.by,
  })
  const report = analyze(experiment, project, tally, options)
  return {...report, warnings: [...(await changedDefault(project, name, store)), ...report.warnings]}
}
