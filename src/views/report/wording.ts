// How a report's figures read, in every format.
import {formatP, formatPercent} from '../../core/base/words.js'
import {NONE, signed, span} from '../../results/report/figures.js'
import type {Judgement, Report, Segment} from '../../results/report/result.js'

export const DUMMY_NOTICE = 'DUMMY DATA: these figures were made up, and say nothing about real users.'
export const EXPLORATORY_NOTICE =
  'Segments are exploratory and never decide the verdict: among many, some differ by chance.'
export const TOO_FEW_EVENTS = 'too few events'
export const OVERRULED_NOTE = `* This interval rests on ${TOO_FEW_EVENTS}, so the verdict does not believe it.`

export const percentOr = (share: number | null): string => (share === null ? NONE : formatPercent(share))
export const pOr = (p: number | null): string => (p === null ? NONE : formatP(p))
export const amountOr = (amount: number | null): string =>
  amount === null ? NONE : String(Number(amount.toPrecision(5)))

export function nameOf(row: {variation_pk: string; is_control: boolean; is_winner?: boolean}): string {
  const {variation_pk, is_control, is_winner} = row
  const roles = [is_control && variation_pk !== 'control' && 'control', is_winner && 'winner'].filter(Boolean)
  return (variation_pk || 'everyone') + (roles.length > 0 ? ` (${roles.join(', ')})` : '')
}

export const segmentName = ({value}: Segment): string => (value === null ? '(no value)' : value || '(empty)')

export const statusOf = ({status, environment}: Report): string =>
  environment ? `${status} in ${environment}` : status

/** What the interval that the verdict goes by is called. */
export const intervalName = ({final}: Report): string => (final ? 'Final 95%' : 'Sequential 95%')

export const judgedSpan = (judged: Judgement | null): string =>
  span(judged?.interval ?? null, signed) + (judged?.overruled ? '*' : '')

export function describeSrm({srm}: Report): string {
  const {p, ok, by_day} = srm
  if (by_day?.ok === false)
    return `Sample ratio: MISMATCH from day to day (p ${formatP(by_day.p)}${p === null ? '' : `; in total, p ${formatP(p)}`}).`
  if (p === null) return 'Sample ratio: not checked, for lack of users or of fixed weights.'
  return ok ? `Sample ratio: as configured (p ${formatP(p)}).` : `Sample ratio: MISMATCH (p ${formatP(p)}).`
}
