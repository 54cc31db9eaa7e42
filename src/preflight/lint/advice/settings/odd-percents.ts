import type {Problem} from '../../../../core/base/problem.js'
import {lineText, positionOf, type Span} from '../../../../core/base/span.js'
import {formatCount} from '../../../../core/base/words.js'
import {allExperiments} from '../../../../core/model/queries.js'
import {nameIn} from '../../../../core/rules/functions.js'
import type {Check} from '../../../../project/soundness/check.js'
import {callsTo, numberIn} from './targeting.js'

const MEANT_SMALL =
  /canar|smoke|tiny|trickle|telemetry|trac(?:e|ing)|sampling|profil|half.?(?:a.)?(?:percent|pct)|\b0[._-]\d+\s*(?:%|.?percent|.?pct)/i

/** The whole percent for which this would be the fraction. */
function asPercent(written: number | undefined): number | undefined {
  const percent = Number(((written ?? 0) * 100).toFixed(6))
  return percent >= 1 && percent < 100 ? percent : undefined
}

/** The comments at the end of a line, and on the lines just above it. */
function commentsAt({file, start}: Span): string {
  let {line} = positionOf(file, start)
  const comments = [/[#;].*/.exec(lineText(file, line))?.[0] ?? '']
  while (--line > 0 && lineText(file, line).trimStart().startsWith('#')) comments.push(lineText(file, line))
  return comments.join(' ').slice(0, 1000)
}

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
    const comments = `${commentsAt(owner.at)} ${commentsAt(at)}`
    // Half a percent is the usual first step of a rollout, so it takes a name to say that it is not one.
    const isMeant =
      MEANT_SMALL.test(`${names} ${comments}`) || ramped.has(group) || (percent === 50 && !/half/i.test(names))
    if (isMeant && !mentions(`${names} ${comments.match(/[\d.]+ ?%/g)?.join(' ') ?? ''}`, percent)) return []
    return problem(
      written!,
      percent,
      at,
      owner.name,
      `If ${written}% is meant, end this line of the condition with the comment "; ${written}%".`,
    )
  })
}

const inTraffic: Check = ({project}) =>
  allExperiments(project).flatMap(({name, description, status, traffic, trafficAt: at}) => {
    const percent = asPercent(traffic)
    if (!at || percent === undefined || status === 'completed') return []
    const hasSign = at.file.text.slice(at.start, at.end).includes('%')
    if (hasSign || MEANT_SMALL.test(`${name} ${description} ${commentsAt(at)}`)) return []
    return problem(traffic, percent, at, name, `If ${traffic}% is meant, write ${traffic}% with the sign.`)
  })

/** A percent below 1 is most often a fraction. */
export const oddPercents: Check = (subject) => [...inSamples(subject), ...inTraffic(subject)]
