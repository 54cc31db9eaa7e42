// How figures are written, in the verdict and in the views alike.
import {formatPercent, listOf, quote} from '../../core/base/words.js'
import type {Interval} from '../../stats/proportions.js'

export const NONE = '-'

export const names = (items: string[]): string => listOf(items.map(quote))

export const signed = (lift: number | null): string =>
  lift === null ? NONE : (lift > 0 ? '+' : '') + formatPercent(lift)
export function span(interval: Interval | null, format: (value: number) => string): string {
  return interval ? interval.map((end) => format(end)).join(' to ') : NONE
}
