import {formatCount, plural} from '../core/base/words.js'
import {asPercent, type sampleSize} from '../stats/power.js'
import {paragraph} from './layout/text.js'

export function powerView(
  size: ReturnType<typeof sampleSize>,
  {baseline, mde}: {baseline: number; mde: number},
): string {
  const rates = [baseline, baseline * (1 + mde)].map(asPercent)
  const days = size.days === null ? '' : `, which takes ${plural(size.days, 'day')}`
  return (
    paragraph(`${formatCount(size.per_variant)} users per variant, ${formatCount(size.total)} in all${days}.`) +
    paragraph(
      `That tells ${rates.join(' from ')}, a relative lift of ${asPercent(mde)}, in one look at the end (report --final). The usual verdict, which allows daily looks, needs ${formatCount(size.sequential_per_variant)} per variant.`,
    )
  )
}

export function largeLiftWarning(mde: number): string {
  return `--mde ${mde} is a lift of ${asPercent(mde)}. For ${mde} percent, write ${mde}%.`
}
