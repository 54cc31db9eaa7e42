import {listOf, quote} from '../../../core/base/words.js'
import {RUNTIMES} from '../../../core/runtimes/index.js'
import {arrangedVariants} from '../../../core/runtimes/scripts.js'
import {forEachExperiment} from '../../../project/soundness/check.js'

/** The runtime's hash can reach the shares that are configured. */
export const skewedSplit = forEachExperiment((experiment) => {
  const {design, runtime, salt, format, status} = experiment
  if (design.kind !== 'variants' || status === 'completed') return []
  const variants = arrangedVariants(experiment, design.variants)
  const sound =
    variants.every(({weight}) => Number.isInteger(weight)) &&
    variants.reduce((sum, {weight}) => sum + weight!, 0) === 100
  const skew =
    sound && new Set(variants.map(({name}) => name)).size === variants.length
      ? RUNTIMES[runtime].skew?.(salt, variants)
      : undefined
  if (!skew) return []
  const shares = variants.map(
    ({name, weight}) => `${Math.round(100 * skew.shares.get(name)!)}% to ${quote(name)} (not ${weight}%)`,
  )
  const key = format === 'rocketbucket' ? 'name' : 'salt'
  const message = `With the ${key} ${quote(salt)}, ${runtime} gives ${listOf(shares)}, since that ${key}'s hash is even.`
  return [
    {
      code: 'skewed-split',
      at: design.at,
      message,
      hint: `The ${key} ${quote(skew.betterSalt)} splits as configured. Changing it reshuffles users.`,
    },
  ]
})
