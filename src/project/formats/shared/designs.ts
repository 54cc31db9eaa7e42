import {attempt} from '../../../core/base/errors.js'
import {LIMITS} from '../../../core/base/limits.js'
import type {Report} from '../../../core/base/problem.js'
import type {Span} from '../../../core/base/span.js'
import {formatCount, listOf, quote} from '../../../core/base/words.js'
import type {Design, Factor, Variant} from '../../../core/model/project.js'
import type {ScriptNode} from '../../../core/model/script.js'
import {weights as soundWeights} from '../../../core/planout/draw-arguments.js'
import {ScriptFault} from '../../../core/planout/values.js'
import {fromCompiled} from '../../languages/planout/compiled.js'
import {parseScript} from '../../languages/planout/parser.js'
import {embedded} from '../../source/embedded.js'
import {entriesOf, field, itemsOf, type Located, numberOf, scalarOf} from '../../source/located.js'
import {nameOf} from './reading.js'
import {headOf, type MeantKeys} from './validate.js'
import {readLevels, readParams} from './values.js'

export const DESIGN_KEYS = ['variants', 'factors', 'script']

const NO_CHOICES = 'There is nothing to choose from.'

/** Whether the weights can make a split. */
export function checkWeights(weights: number[], at: Span, report: Report): boolean {
  try {
    if (soundWeights(weights, 'weights').length === 0) throw new ScriptFault('bad-weights', NO_CHOICES)
    return true
  } catch (error) {
    if (!(error instanceof ScriptFault)) throw error
    report({code: error.code, at, message: error.message})
    return false
  }
}

/** Whether the weights can make a split. A mistake in one weight is reported at that weight. */
function checkVariantWeights(variants: Variant[], weightsAt: (Span | undefined)[], at: Span, report: Report): boolean {
  const negative = variants.findIndex(({weight = 0}) => weight < 0)
  const unweighted = variants.find((_, i) => !weightsAt[i])
  if (unweighted && weightsAt.some(Boolean)) {
    const message = `${quote(unweighted.name)} has no weight, but other variants do.`
    report({
      code: 'bad-weights',
      at: unweighted.at,
      message,
      hint: 'Give every variant a weight, or none for an even split.',
    })
    return false
  }
  const sound = checkWeights(
    variants.map(({weight}) => weight ?? 1),
    weightsAt[negative] ?? at,
    report,
  )
  return sound && variants.every(({weight}, i) => (weight === undefined) === !weightsAt[i])
}

function readVariants(node: Located, at: Span, meant: MeantKeys, report: Report): Design | undefined {
  const items = itemsOf(node)
  const variants = items.flatMap((item): Variant[] => {
    const named = nameOf(item.kind === 'map' ? field(item, 'name') : item)
    return named
      ? [{...named, weight: numberOf(field(item, 'weight')), params: readParams(field(item, 'params'), report)}]
      : []
  })
  if (
    node.kind !== 'list' ||
    variants.length < items.length ||
    items.some((item) => meant.get(item)?.includes('weight'))
  )
    return undefined
  const sound = checkVariantWeights(
    variants,
    items.map((item) => field(item, 'weight')?.at),
    at,
    report,
  )
  // With its weights set aside, the rest of the experiment can still be checked.
  return {kind: 'variants', at, variants: sound ? variants : variants.map((variant) => ({...variant, weight: NaN}))}
}

export function checkCellCount(factors: Factor[], at: Span, report: Report): void {
  if (factors.reduce((cells, {levels}) => cells * levels.length, 1) <= LIMITS.cells) return
  report({
    code: 'syntax',
    at,
    message: `These factors make more than ${formatCount(LIMITS.cells)} cells, which is the limit.`,
  })
}

function readFactors(node: Located, at: Span, report: Report): Design | undefined {
  if (node.kind !== 'map') return undefined
  if (node.entries.size === 0) report({code: 'bad-weights', at, message: NO_CHOICES})
  const factors = entriesOf(node).map(({key, keyAt, value}): Factor => {
    if (value.kind === 'list' && value.items.length === 0)
      report({code: 'bad-weights', at: keyAt, message: `The factor ${quote(key)} has no levels.`})
    return {name: key, at: keyAt, levels: readLevels(key, value, report)}
  })
  checkCellCount(factors, at, report)
  return factors.every(({levels}) => levels.length > 0) ? {kind: 'factors', at, factors} : undefined
}

function readScript(node: Located, report: Report): ScriptNode | undefined {
  const source = scalarOf(node)
  if (typeof source?.value === 'string') return attempt(report, () => parseScript(embedded(source)))
  if (node.kind !== 'map') return undefined
  if (field(node, 'op')) return fromCompiled(node, report)
  report({
    code: 'schema',
    at: headOf(node),
    message: 'Compiled code needs an "op".',
    hint: 'For source, write "script: |" and indent it below.',
  })
  return undefined
}

/** The entry's `variants`, `factors` or `script`; undefined if a mistake leaves nothing to check. */
export function readDesign(entry: Located, meant: MeantKeys, report: Report): Design | undefined {
  const [given, second] = entriesOf(entry).filter(({key}) => DESIGN_KEYS.includes(key))
  const options = listOf(DESIGN_KEYS.map(quote), 'or')
  if (second) report({code: 'schema', at: second.keyAt, message: `An experiment has only one of ${options}.`})
  if (!given) {
    const misspelt = meant.get(entry)?.some((key) => DESIGN_KEYS.includes(key))
    if (!misspelt) report({code: 'schema', at: headOf(entry), message: `An experiment needs ${options}.`})
    return undefined
  }
  const {key, keyAt: at, value} = given
  if (key === 'variants') return readVariants(value, at, meant, report)
  if (key === 'factors') return readFactors(value, at, report)
  const script = readScript(value, report)
  return script && {kind: 'script', at, script}
}
