import {formatCount, formatPercent, listOf, plural} from '../../core/base/words.js'
import type {ExperimentResult, Group, Simulation} from '../../preflight/simulate/result.js'
import {style} from '../layout/style.js'
import {table} from '../layout/table.js'
import {heading, paragraph} from '../layout/text.js'
import {lineWidth} from '../layout/width.js'
import {
  dependentPairs,
  describeExperiment,
  describePair,
  describeSplit,
  groupName,
  isLarge,
  isSkewed,
  servedGroups,
  simulationVerdict,
} from './wording.js'

const BAR_WIDTH = 20
/** A narrower terminal shows the figures without their bars. */
const ROOM_FOR_BARS = 72
const MOST_ROWS = 24
const MOST_PAIRS = 10
const MOST_SKEWED = 10
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉']

function bar(fraction: number): string {
  const eighths = Math.max(fraction > 0 ? 1 : 0, Math.round(fraction * BAR_WIDTH * 8))
  return ('█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]).padEnd(BAR_WIDTH)
}

type Row = Omit<Group, 'expected'> & Partial<Group>

function groupRows(groups: Row[], ok = true): string {
  const shown = groups.length > MOST_ROWS ? groups.slice(0, MOST_ROWS - 4) : groups
  const widest = shown.reduce((most, {share}) => Math.max(most, share), 0) || 1
  // With few groups a full bar is everyone; with many, it is the largest group.
  const full = shown.length > 6 ? widest : 1
  const roomy = lineWidth() >= ROOM_FOR_BARS
  const rows = shown.map(({value, count, share, expected = null}) => [
    groupName({value}).padEnd(roomy ? 12 : 0),
    ...(roomy ? [bar(share / full)] : []),
    formatPercent(share, 2).padStart(7),
    expected === null ? '' : `expected ${formatPercent(expected, 2).padStart(roomy ? 6 : 0)}`,
    formatCount(count).padStart(roomy ? 7 : 0),
  ])
  const paints = [undefined, ...(roomy ? [ok ? style.cyan : style.red] : []), undefined, style.dim]
  const more = `and ${groups.length - shown.length} more, which --json lists`
  const rest = shown.length < groups.length ? paragraph(more, '    ', undefined, style.dim) : ''
  return table(rows, {align: roomy ? 'll' : 'l', indent: 4, paint: (_, column) => paints[column]}) + rest
}

function experimentView(experiment: ExperimentResult): string {
  const splits = experiment.splits.map(
    (split) =>
      heading(split.param, describeSplit(split), '  ', split.ok ? style.dim : style.red) +
      groupRows(split.groups, split.ok),
  )
  const served = experiment.served
    ? heading('served', 'of all users', '  ') + groupRows(servedGroups(experiment.served))
    : ''
  return heading(experiment.name, describeExperiment(experiment)) + splits.join('') + served
}

function rulesView({rules, users}: Simulation): string {
  const rows = rules.map(({id, matched, applied}) => [
    id,
    formatCount(matched),
    formatCount(applied),
    formatPercent(applied / users, 2),
  ])
  return table(rows, {header: ['Rule', 'Matched', 'Applied', 'Share'], indent: 0, paintHeader: style.bold})
}

function pairsView(simulation: Simulation): string {
  const failed = dependentPairs(simulation)
  const shown = failed.slice(0, MOST_PAIRS).map((pair) => paragraph(describePair(pair), '', undefined, style.red))
  const rest = failed.length - shown.length
  return shown.join('') + (rest > 0 ? `and ${plural(rest, 'more pair')}, which --json lists\n` : '')
}

/** In place of every experiment: the first few that are skewed, and a count of the others. */
function skewedViews({experiments}: Simulation): string[] {
  const skewed = experiments.filter(isSkewed)
  const rest = skewed.slice(MOST_SKEWED).map(({name}) => name)
  const sound = experiments.length - skewed.length
  const leftOut = `${plural(sound, 'experiment with no skew is', 'experiments with no skew are')} not shown. --only NAME shows one, and --json or --html all.`
  return [
    ...skewed.slice(0, MOST_SKEWED).map(experimentView),
    rest.length > 0 ? paragraph(`Also skewed: ${listOf(rest)}.`, '', undefined, style.red) : '',
    sound > 0 ? paragraph(leftOut, '') : '',
  ]
}

export function simulationView(simulation: Simulation): string {
  const {ok, experiments, rules, controls, notes, warnings} = simulation
  const verdict = paragraph(
    simulationVerdict(simulation),
    ok ? 'OK  ' : 'FAILED  ',
    (ok ? style.green : style.red).bold,
  )
  const targeting = [
    rules.length > 0 ? rulesView(simulation) : '',
    controls.map(({name, groups}) => heading(name, 'control') + groupRows(groups)).join(''),
  ]
  const noted = notes.map((text) => paragraph(text, 'note: ', style.dim)).join('')
  const warned = warnings.map((text) => paragraph(text, 'warning: ', style.yellow.bold)).join('')
  const blocks = isLarge(simulation)
    ? [ok ? '' : verdict, warned, pairsView(simulation), ...skewedViews(simulation), ...targeting, noted]
    : [...experiments.map(experimentView), ...targeting, pairsView(simulation), noted, warned]
  return [...blocks, verdict].filter(Boolean).join('\n')
}
