import type {Report} from '../../../core/base/problem.js'
import {DAY} from '../../../core/base/time.js'
import {quote} from '../../../core/base/words.js'
import {type DataSettings, type Measures, type Metric, METRIC_TYPES} from '../../../core/model/measures.js'
import {field, itemsOf, type Located, numberOf, type Scalar, scalarOf, textOf} from '../../source/located.js'
import {labelsOf, nameOf, oneOf} from './reading.js'

const UNITS: Record<string, number> = {s: 1000, m: 60_000, h: 3_600_000, d: DAY, w: 7 * DAY}
const LONGEST_WINDOW = 36_500 * DAY

/** A number, and what follows it. */
function amountIn({value, text}: Scalar): [amount: number, suffix: string] {
  const [, digits, suffix = ''] = /^\s*(-?(?:\d+\.?\d*|\.\d+))\s*(\S*)\s*$/.exec(text) ?? []
  return typeof value === 'number' ? [value, ''] : [Number(digits), suffix]
}

function readWindow(node: Scalar, report: Report): number | undefined {
  const [amount, suffix] = amountIn(node)
  const [window, {at, text}] = [Math.round(amount * UNITS[suffix]!), node]
  if (window > 0 && window <= LONGEST_WINDOW) return window
  const hint = 'Write 30m, 12h, 7d or 2w.'
  if (Number.isNaN(window)) report({code: 'schema', at, message: `${quote(text)} is not a length of time.`, hint})
  else report({code: 'out-of-range', at, message: `A window is longer than 0 and at most 100 years, but is ${text}.`})
  return undefined
}

function readCap(node: Scalar, type: Metric['type'], report: Report): Metric['cap'] {
  const [[amount, suffix], {at, text}] = [amountIn(node), node]
  const percentile = suffix === '%'
  if (type === 'conversion')
    report({code: 'schema', at, message: 'A conversion is 0 or 1, so it takes no "cap".', hint: 'Add "type: sum".'})
  else if (!Number.isFinite(amount) || (suffix !== '' && !percentile))
    report({code: 'schema', at, message: `${quote(text)} is not a cap.`, hint: 'Write a number, or a percentile: 99%.'})
  else if (amount <= 0 || (percentile && amount > 100))
    report({code: 'out-of-range', at, message: `A cap is above 0, and a percentile at most 100, but this is ${text}.`})
  else return {at: amount, percentile}
  return undefined
}

function readGuardrail(node: Scalar, report: Report): number | undefined {
  const [[amount, suffix], {at, text}] = [amountIn(node), node]
  const hint = 'Write the harm that you can live with as a percent: 10%.'
  // A bare 1 or more may be meant as a percent or as a multiple.
  if (!Number.isFinite(amount) || (suffix === '' ? amount >= 1 : suffix !== '%'))
    report({code: 'schema', at, message: `The guardrail ${quote(text)} is neither a percent nor a fraction.`, hint})
  else if (amount < 0) report({code: 'out-of-range', at, message: 'A guardrail cannot be negative.', hint})
  else return suffix === '%' ? amount / 100 : amount
  return undefined
}

function readMetric(node: Located, name: string, report: Report): Metric {
  const [window, cap, cuped, guardrail] = ['window', 'cap', 'cuped', 'guardrail'].map((key) =>
    scalarOf(field(node, key)),
  )
  const type = oneOf(field(node, 'type'), METRIC_TYPES) ?? 'conversion'
  return {
    name,
    event: textOf(field(node, 'event')) ?? name,
    type,
    window: window && readWindow(window, report),
    cap: cap && readCap(cap, type, report),
    cuped: (typeof cuped?.value === 'boolean' ? cuped.value : cuped?.text) || undefined,
    better: oneOf(field(node, 'better'), ['higher', 'lower']) ?? 'higher',
    guardrail: guardrail && readGuardrail(guardrail, report),
  }
}

function readMetrics(list: Located | undefined, report: Report): Metric[] {
  const metrics = new Map<string, Metric>()
  for (const node of itemsOf(list)) {
    const {name, at} = nameOf(node.kind === 'map' ? field(node, 'name') : node) ?? {}
    if (name === undefined) continue
    if (metrics.has(name)) report({code: 'duplicate-name', at: at!, message: `Two metrics are named ${quote(name)}.`})
    metrics.set(name, readMetric(node, name, report))
  }
  return [...metrics.values()]
}

function readData(node: Located): DataSettings {
  const [from, table, exposure] = ['from', 'table', 'exposure'].map((key) => textOf(field(node, key)))
  return {from, table, columns: labelsOf(field(node, 'columns')), exposure}
}

export function readMeasures(node: Located, report: Report): Measures {
  const [data, size] = [field(node, 'data'), field(node, 'sample_size')]
  const sampleSize = numberOf(size)
  if (sampleSize !== undefined && sampleSize < 2)
    report({code: 'out-of-range', at: size!.at, message: `"sample_size" counts participants, but is ${sampleSize}.`})
  return {metrics: readMetrics(field(node, 'metrics'), report), data: data && readData(data), sampleSize}
}
