import {formatCount, formatPercent, listOf, plural} from '../../core/base/words.js'
import type {ExperimentResult, Group, PairResult, Simulation, SplitResult} from '../../preflight/simulate/result.js'
import {across, type Html, html, page, table} from '../layout/html.js'
import {percentOr} from '../report/wording.js'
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

const LARGEST_GRID = 40

function groupTable(groups: (Omit<Group, 'expected'> & Partial<Group>)[]): Html {
  const widest = groups.reduce((most, {share, expected}) => Math.max(most, share, expected ?? 0), 0) || 1
  const tested = groups.some(({expected}) => typeof expected === 'number')
  const rows = groups.map(({value, count, share, expected = null}) => {
    const mark =
      expected === null
        ? ''
        : html`<line x1="${across(expected / widest)}" x2="${across(expected / widest)}" y2="18" stroke="var(--ink)" stroke-width="2"/>`
    const bar = html`<svg width="100%" height="18" aria-hidden="true"><rect y="3" width="${across(share / widest)}" height="12" fill="var(--accent)"/>${mark}</svg>`
    return html`<tr><td>${groupName({value})}</td><td class="bar">${bar}</td><td>${formatPercent(share, 2)}</td>${tested && html`<td>${expected === null ? percentOr(null) : formatPercent(expected, 2)}</td>`}<td>${formatCount(count)}</td></tr>`
  })
  return html`<div class="scroll"><table><tr><th class="value">Value</th><th></th><th>Observed</th>${tested && html`<th>Expected</th>`}<th>Users</th></tr>${rows}</table></div>`
}

function splitSection(split: SplitResult): Html {
  return html`<h3>${split.param} <small class="${split.ok ? '' : 'flag'}">${describeSplit(split)}</small></h3>${split.groups.length > 0 && groupTable(split.groups)}`
}

function experimentSection(experiment: ExperimentResult): Html {
  const served =
    experiment.served && html`<h3>served <small>of all users</small></h3>${groupTable(servedGroups(experiment.served))}`
  return html`<section class="card"><h2>${experiment.name} <small>${describeExperiment(experiment)}</small></h2>${experiment.splits.map(splitSection)}${served}</section>`
}

/** One line for each split, folded away. */
function briefSection(experiments: ExperimentResult[]): Html {
  const shares = ({groups}: SplitResult): string =>
    listOf(groups.map((group) => `${groupName(group)} ${formatPercent(group.share, 2)}`))
  const rows = experiments.flatMap(({name, enrolled, splits}) =>
    splits.length === 0
      ? [[name, formatCount(enrolled), '', 'no draw']]
      : splits.map((split) => [
          `${name}.${split.param}`,
          formatCount(split.users),
          shares(split),
          describeSplit(split),
        ]),
  )
  return html`<details class="card"><summary>${plural(experiments.length, 'experiment')} with no skew</summary>${table(['Split', 'Users', 'Observed', 'Test'], rows)}</details>`
}

function pairGrid(pairs: PairResult[]): Html {
  const namesIn = (some: PairResult[]): string[] => some.flatMap(({a, b}) => [a, b])
  const all = new Set([...namesIn(pairs.filter(({ok}) => !ok)), ...namesIn(pairs)])
  const names = [...all].slice(0, LARGEST_GRID).sort()
  const byNames = new Map(pairs.map((pair) => [JSON.stringify([pair.a, pair.b]), pair]))
  const cell = (a: string, b: string): Html => {
    const pair = byNames.get(JSON.stringify([a, b].sort()))
    if (pair?.p == null) return html`<td></td>`
    return html`<td class="${pair.ok ? '' : 'failed'}">${pair.ok ? '' : '✗ '}${pair.cramers_v!.toFixed(2)}</td>`
  }
  const rows = names.map((a, i) => html`<tr><td>${i + 1}. ${a}</td>${names.map((b) => cell(a, b))}</tr>`)
  return html`<section class="card"><h2>Dependence between splits</h2>
<p class="soft">Cramér's V: 0 is independent, and 1 means that one decides the other. ✗ marks a pair that fails; a blank one was not tested.${all.size > names.length && ` ${names.length} of ${all.size} splits are shown, those that fail first.`}</p>
<div class="scroll" tabindex="0"><table class="grid"><tr><th></th>${names.map((_, i) => html`<th scope="col">${i + 1}</th>`)}</tr>${rows}</table></div></section>`
}

export function simulationPage(simulation: Simulation): string {
  const {users, ok, experiments, pairs, rules, controls, notes, warnings, screening} = simulation
  const dependent = dependentPairs(simulation)
  const large = isLarge(simulation)
  const detailed = large ? experiments.filter(isSkewed) : experiments
  const reach = (count: number): string => `${formatCount(count)} (${formatPercent(count / users)})`
  const sections = [
    html`<h1>Simulation of ${formatCount(users)} users</h1><p class="box ${ok ? 'good' : 'bad'}"><b>${ok ? 'OK' : 'Failed'}.</b> ${simulationVerdict(simulation)}</p>`,
    warnings.map((warning) => html`<p class="box bad"><b>Warning.</b> ${warning}</p>`),
    dependent.slice(0, LARGEST_GRID).map((pair) => html`<p class="flag">${describePair(pair)}</p>`),
    dependent.length > LARGEST_GRID &&
      html`<p class="flag">and ${plural(dependent.length - LARGEST_GRID, 'more pair')}, which --json lists</p>`,
    notes.map((note) => html`<p class="soft">${note}</p>`),
    detailed.length > 0 &&
      html`<p class="soft">A bar is the share observed, and the upright line the share expected.</p>`,
    detailed.map(experimentSection),
    detailed.length < experiments.length && briefSection(experiments.filter((experiment) => !isSkewed(experiment))),
    pairs.length > 0 && !screening && pairGrid(pairs),
    rules.length > 0 &&
      html`<section class="card"><h2>Rules</h2>${table(
        ['Rule', 'Matched', 'Applied'],
        rules.map(({id, matched, applied}) => [id, reach(matched), reach(applied)]),
      )}</section>`,
    controls.length > 0 &&
      html`<section class="card"><h2>Controls</h2>${controls.map(({name, groups}) => html`<h3>${name}</h3>${groupTable(groups)}`)}</section>`,
  ]
  return page('Simulation', html`${sections}`)
}
