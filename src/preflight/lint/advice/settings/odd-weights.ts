import type {Problem} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {formatPercent, listOf} from '../../../../core/base/words.js'
import {argument} from '../../../../core/planout/nodes.js'
import {forEachExperiment} from '../../../../project/soundness/check.js'

const sum = (numbers: number[]): number => Number(numbers.reduce((total, each) => total + each, 0).toPrecision(12))
const isFraction = (weight: number): boolean => weight > 0 && weight < 1

function mixesScales(weights: number[]): boolean {
  if (!weights.some(isFraction) || !weights.some((weight) => weight > 1) || Math.abs(sum(weights) - 100) < 0.005)
    return false
  const asPercents = weights.map((weight) => (isFraction(weight) ? weight * 100 : weight))
  return sum(asPercents) === 100 || (weights.some((weight) => weight >= 10) && !Number.isInteger(sum(weights) / 10))
}

/** The total that they seem to aim at, and miss. */
function missedTotal(weights: number[]): number | undefined {
  const whole = weights.every((weight) => weight <= 1) ? 1 : 100
  const off = Math.abs(sum(weights) / whole - 1)
  const least = weights.reduce((a, b) => (b > 0 && b < a ? b : a), Infinity)
  // 33/33/33, 66/33 and 100/1 are ratios, and a retired arm leaves its share missing.
  const isRatio = weights.includes(whole) || weights.every((weight) => [0, 1, 2, 3, 4].includes(sum([weight / least])))
  const isRetired = weights.includes(0) && sum(weights) < whole
  // 50/17/17/17 shares the rest out as evenly as whole percents can.
  const isRounded = weights.some((weight) => {
    const alike = weights.filter((other) => other === weight).length
    return alike > 2 && off < alike / 200
  })
  // Whole numbers may be meant as relative, so they must come nearer than fractions.
  const isNear = off > 0.005 && off < (whole === 1 ? 0.1001 : 0.0501)
  return isNear && !isRatio && !isRetired && !isRounded ? whole : undefined
}

function judge(weights: unknown, placeOf: (index: number) => Span): Problem[] {
  if (!Array.isArray(weights) || !weights.every((weight): weight is number => typeof weight === 'number')) return []
  const [total, whole, isMixed] = [sum(weights), missedTotal(weights), mixesScales(weights)]
  if (!isMixed && whole === undefined) return []
  const shares = listOf(weights.map((weight) => formatPercent(weight / total)))
  const cause = isMixed ? 'mix fractions and percents' : `total ${total}, not ${whole}`
  return [
    {
      code: 'odd-number',
      at: placeOf(isMixed ? weights.findIndex(isFraction) : weights.length - 1),
      message: `The weights ${cause}, so the arms get ${shares} of users.`,
      hint: isMixed
        ? 'Write them all as percents, or all as fractions.'
        : `Make them total ${whole}, or write a plain ratio such as 2 and 1.`,
    },
  ]
}

/** Weights are relative, so a slip in one shifts every arm without an error. */
export const oddWeights = forEachExperiment(({design, status, format}, {facts}) => {
  if (status === 'completed' || format === 'rocketbucket') return []
  if (design.kind === 'variants')
    return judge(
      design.variants.map(({weight}) => weight),
      (index) => design.variants[index]!.at,
    )
  if (design.kind === 'factors') return design.factors.flatMap(({weights, at}) => judge(weights, () => at))
  return facts.draws.flatMap(({node, constants}) => judge(constants.weights, () => argument(node, 'weights')!.at))
})
