import {groupBy} from '../../../core/base/collections.js'
import type {Problem} from '../../../core/base/problem.js'
import {placeOf} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import type {Flag} from '../../../core/model/flag.js'
import {hashIn, possible, type Range} from './formula.js'
import {type Draw, isRandom, type Outline, width} from './outline.js'

interface Placed extends Draw {
  flag: Flag
}

function randomDraws(outlines: Outline[]): Placed[] {
  return outlines
    .filter(({flag}) => flag.enabled)
    .flatMap(({flag, draws}) =>
      draws.filter((draw) => isRandom(draw) && possible(draw.reach)).map((draw) => ({...draw, flag})),
    )
}

const overlap = (a: Range, b: Range): number => width([Math.max(a[0], b[0]), Math.min(a[1], b[1])])
const covered = (arm: Range, by: Range[]): number => by.reduce((sum, other) => sum + overlap(arm, other), 0)

/** Whether the earlier draw takes more of one of the later's arms than of another. Successive rollouts have one arm each. */
function skews(earlier: Placed, later: Placed): boolean {
  const taken = earlier.arms.filter((arm) => !possible(earlier.reach, hashIn(earlier.hashed, [arm]), later.reach))
  const shares = later.arms.filter((arm) => width(arm) > 0).map((arm) => covered(arm, taken) / width(arm))
  return Math.max(...shares) - Math.min(...shares) > 1e-6 && possible(earlier.reach, later.reach)
}

/** One experiment may set several flags, and ranges that do not meet keep two flags apart on purpose. */
function ties(earlier: Placed, later: Placed): boolean {
  if (later.experiment !== undefined && later.experiment === earlier.experiment) return false
  return later.arms.some((arm) => covered(arm, earlier.arms) > 0) && possible(earlier.reach, later.reach)
}

function sharing(earlier: Placed, later: Placed): Problem {
  const {flag, at, wording} = later
  const message =
    earlier.flag === flag
      ? `This split of ${quote(flag.name)} hashes ${wording}, as the draw at ${placeOf(earlier.at)} does. That one takes more users from some of its arms than from others, so the split is not as stated.`
      : `${quote(flag.name)} hashes ${wording}, as ${quote(earlier.flag.name)} does at ${placeOf(earlier.at)}. The same users land together in both, so their effects cannot be told apart.`
  const hint =
    flag.runtime === 'growthbook'
      ? 'Give this rule a "seed" of its own.'
      : `Start the hashed text with something of its own, as in {"cat": [${earlier.flag === flag ? '"second", ' : ''}{"var": "$flagd.flagKey"}, {"var": ${quote(later.units[0] ?? 'targetingKey')}}]}.`
  return {code: 'shared-salt', message, hint, at, subject: flag.name}
}

export function sharedHashes(outlines: Outline[]): Problem[] {
  return [...groupBy(randomDraws(outlines), ({hashed}) => hashed).values()].flatMap((alike) =>
    alike.flatMap((later, i) => {
      const earlier = alike.find((each, j) => j < i && (each.flag === later.flag ? skews : ties)(each, later))
      return earlier ? [sharing(earlier, later)] : []
    }),
  )
}

/** Draws on one seed are one draw as far as the hash goes, and draws on different attributes are independent. */
export function weakHashes(outlines: Outline[]): Problem[] {
  const weak = randomDraws(outlines).filter(({isWeak}) => isWeak)
  return [...groupBy(weak, ({units}) => units.join()).values()].flatMap((alike) => {
    const distinct = [...groupBy(alike, ({hashed}) => hashed).values()].map(([first]) => first!)
    return distinct.flatMap(({flag, at, audience}, i): Problem[] => {
      const earlier = distinct.find((each, j) => j < i && possible(each.audience, audience))
      if (!earlier) return []
      const message = `This rule of ${quote(flag.name)} uses hash version 1, as ${quote(earlier.flag.name)} does at ${placeOf(earlier.at)}. That hash mixes its seed in poorly, so a user's group in one can predict their group in the other.`
      const hint = 'Set "hashVersion": 2 before the rule goes live. On a live rule, that draws every user again.'
      return [{code: 'weak-hash', message, hint, at, subject: flag.name}]
    })
  })
}
