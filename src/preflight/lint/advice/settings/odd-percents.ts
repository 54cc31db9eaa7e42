import type {Problem} from '../../../../core/base/problem.js'
import {lineText, positionOf, type Span} from '../../../../core/base/span.js'
import {formatCount} from '../../../../core/base/words.js'
import {allExperiments} from '../../../../core/model/queries.js'
import {nameIn} from '../../../../core/rules/functions.js'
import type {Check} from '../../../../project/soundness/check.js'
import {callsTo, numberIn} from './targeting.js'

const MEANT_SMALL =
  /canar|smoke|tiny|trickle|telemetry|tracing|sampling|profil|half.?(?:a.)?(?:percent|pct)|\b0[._-]\d+\s*(?:%|.?percent|.?pct)/i

/** The whole percent for which this would be the fraction. */
function asPercent(written: number | undefined): number | undefined {
  const percent = Number(((written ?? 0) * 100).toFixed(6))
  return percent >= 1 && percent < 100 ? percent : undefined
}

const lineOf = (at: Span): string => lineText(at.file, positionOf(at.file, at.start).line).slice(0, 300)
const mentions = (words: string, percent: number): boolean =>
  words.match(/[\d.]*\d/g)?.includes(String(percent)) ?? false

function problem(written: number, percent: number, at: Span, subject: string, otherwise: string): Problem {
  const message = `${written} is a percent here, so it takes about 1 user in ${formatCount(Math.round(100 / written))}, not ${percent}% of them.`
  return {code: 'odd-number', at, message, hint: `For ${percent}%, write ${percent}. ${otherwise}`, subject}
}

const inSamples: Check = ({project}) => {
  const samples = callsTo('in-sample-group', project)
  // Whoever wrote more than 1 for a group knows its scale.
  const ramped = new Set(samples.flatMap(({call: {args}}) => ((numberIn(args[1]) ?? 0) > 1 ? nameIn(args[0]) : [])))
  return samples.flatMap(({owner, call: {args}}) => {
    const [group, written, {at}] = [nameIn(args[0]), numberIn(args[1]), args[1]!]
    const percent = asPercent(written)
    if (percent === undefined) return []
    const names = `${owner.name} ${group}`
    // Half a percent is the usual first step of a rollout, so it takes a name to say that it is not one.
    const isMeant =
      MEANT_SMALL.test(`${names} ${lineOf(at)}`) || ramped.has(group) || (percent === 50 && !/half/i.test(names))
    if (isMeant && !mentions(names, percent)) return []
    return problem(
      written!,
      percent,
      at,
      owner.name,
      `If ${written}% is meant, say "canary" in the name of the rule or experiment.`,
    )
  })
}

const inTraffic: Check = ({project}) =>
  allExperiments(project).flatMap(({name, description, status, traffic, trafficAt: at}) => {
    const percent = asPercent(traffic)
    if (!at || percent === undefined || status === 'completed') return []
    const hasSign = at.file.text.slice(at.start, at.end).includes('%')
    if (hasSign || MEANT_SMALL.test(`${name} ${description} ${lineOf(at)}`)) return []
    return problem(traffic, percent, at, name, `If ${traffic}% is meant, write it with the sign.`)
  })

/** A percent below 1 is most often a fraction. */
export const oddPercents: Check = (subject) => [...inSamples(subject), ...inTraffic(subject)]
