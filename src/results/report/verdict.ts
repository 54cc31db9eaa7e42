import {formatCount, formatPercent, listOf, quote} from '../../core/base/words.js'
import {ALPHA, type Interval, type Proportion, sequentialInterval} from '../../stats/proportions.js'
import {signed, span} from './figures.js'
import type {Report, Variation} from './result.js'

const proportionOf = (row: Variation): Proportion => ({
  participants: row.total_participant_count,
  completions: row.total_completion_count,
})

function judge({variations, srm}: Pick<Report, 'variations' | 'srm'>): string {
  const control = variations.find(({is_control}) => is_control)
  if (variations.every((row) => row.total_participant_count === 0)) return 'There is no data yet.'
  if (!srm.ok) return 'Users are not split as configured, so no comparison can be trusted until the cause is found.'
  // An arm with no weight is never compared, and takes no share of alpha.
  const others = variations.filter((row) => row !== control && row.expected_share !== 0)
  if (!control || others.length === 0) return 'There is nothing to compare: only one variant has users.'

  const judged = others.flatMap((row): {name: string; lift: number; interval: Interval}[] => {
    const interval = sequentialInterval(proportionOf(control), proportionOf(row), ALPHA / others.length)
    return interval ? [{name: quote(row.variation_pk), lift: row.lift!, interval}] : []
  })
  const base = quote(control.variation_pk)
  const better = judged.filter(({interval}) => interval[0] > 0).sort((a, b) => b.lift - a.lift)
  const worse = judged.filter(({interval}) => interval[1] < 0)
  const described = (rows: typeof judged): string =>
    listOf(rows.map(({name, lift, interval}) => `${name} (${signed(lift)}, plausibly ${span(interval, signed)})`))
  const converts = (rows: typeof judged): string => `${described(rows)} ${rows.length > 1 ? 'convert' : 'converts'}`
  const unjudged = [control, ...others].filter((row) => row.total_completion_count === 0)
  const empty = listOf(
    unjudged.map((row) => `${quote(row.variation_pk)} (0 of ${formatCount(row.total_participant_count)})`),
  )
  // No lift can be bounded for these, yet they may be the arms that are broken.
  const caveat = `${empty} ${unjudged.length > 1 ? 'have' : 'has'} no completions at all, and cannot be compared`
  if (judged.length === 0) return `${caveat}.`
  const ending = unjudged.length > 0 ? `; ${caveat}.` : '.'
  if (better.length + worse.length === 0) {
    return `The data does not show that ${
      judged.length > 1
        ? listOf(
            judged.map(({name}) => name),
            'or',
          )
        : described(judged)
    } converts better or worse than ${base}${ending}`
  }
  const findings = [
    better.length > 0 && `${converts(better)} better than ${base}`,
    worse.length > 0 && `${converts(worse)} worse than ${better.length > 0 ? 'it' : base}`,
  ]
  const across = others.length > 1 ? ` across ${others.length} comparisons` : ''
  return `At ${formatPercent(1 - ALPHA, 0)} confidence${across}, however often you have looked, ${findings.filter(Boolean).join(', and ')}${ending}`
}

/** What the data supports, in a sentence. It goes by the sequential interval, with alpha divided among the comparisons. */
export function verdictOn(report: Pick<Report, 'variations' | 'srm' | 'dummy'>): string {
  return (report.dummy ? 'In this dummy data: ' : '') + judge(report)
}
