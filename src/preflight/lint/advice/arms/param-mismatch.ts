import {type Json, type JsonMap, own, sameJson} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {Experiment, Factor, Variant} from '../../../../core/model/project.js'
import {controlVariant} from '../../../../core/model/queries.js'
import {namesBaseline} from '../names.js'
import {isRespelling, wordsOf} from '../spelling.js'
import type {Advisor} from '../study.js'
import {mismatch, missedDefault, mixedTypes} from './param-types.js'

const has = ({params}: Variant, name: string): boolean => Object.hasOwn(params, name)
const named = (variants: Variant[]): string => listOf(variants.map(({name}) => quote(name)))

export const isOff = (value: Json): boolean =>
  !value || (typeof value === 'string' && /^(?:off|none|hidden|disabled|control)$/i.test(value))

/** An arm that switches a feature off has no need of that feature's settings. */
function switchesOff({params}: Variant, having: Variant[]): boolean {
  return Object.entries(params).some(
    ([name, value]) => isOff(value) && having.every((other) => !sameJson(own(other.params, name) ?? value, value)),
  )
}

const PICKS_METHOD = /\b(?:algo|algorithm|ranker|model|strategy|engine|provider|backend|method|policy|mode|kind|type)$/

/** Where a param picks a method, such as a ranker, each method has settings of its own. */
function usesOtherMethod({params}: Variant, having: Variant[]): boolean {
  return Object.entries(params).some(([name, value]) => {
    const theirs = [...new Set(having.map((other) => own(other.params, name)))]
    const differs = theirs.length === 1 && typeof theirs[0] === 'string' && theirs[0] !== value
    return differs && PICKS_METHOD.test(wordsOf(name).join(' '))
  })
}

function amongVariants(experiment: Experiment, all: Variant[], defaults: JsonMap): Problem[] {
  const control = controlVariant(experiment, all)
  const variants = all.filter((variant) => variant.weight !== 0 || variant === control)
  const names = [...new Set(variants.flatMap(({params}) => Object.keys(params)))]
  const owners = new Map(names.map((name) => [name, variants.filter((variant) => has(variant, name))]))
  const rank = (name: string): number => (Object.hasOwn(defaults, name) ? Infinity : owners.get(name)!.length)
  const byUse = names.toSorted((a, b) => rank(b) - rank(a) || 0)
  const meantBy = new Map(
    byUse.map((name, i) => {
      const apart = (other: string): boolean => !owners.get(name)!.some((variant) => has(variant, other))
      return [name, byUse.slice(0, i).find((other) => apart(other) && isRespelling(name, other))]
    }),
  )
  // A control with no params leaves the app as it is.
  const isUntouched = (variant: Variant): boolean =>
    Object.keys(variant.params).length === 0 &&
    (variant === control || namesBaseline(variant.name) || /hold/i.test(variant.name))

  return names.flatMap((name) => {
    const having = owners.get(name)!
    const {at} = having[0]!
    if (/^\d+$/.test(name) && having.every(({params}) => params[name] === null)) {
      const message = `A comma ends the value before it, so users in ${named(having)} get a part of that, and a param named ${quote(name)}.`
      return [mismatch(at, message, 'Write a number with a point, as in 12.99, and with no commas.')]
    }
    const meant = meantBy.get(name)
    if (meant !== undefined && !Object.hasOwn(defaults, name)) {
      const message = `${quote(name)} is spelt ${quote(meant)} in ${named(owners.get(meant)!)}, so an app that reads that misses it for users in ${named(having)}.`
      return [mismatch(at, message, `Did you mean ${quote(meant)}?`)]
    }
    const given = having.map((variant) => ({value: variant.params[name]!, at: variant.at}))
    const problems = [...missedDefault(name, at, names, defaults), ...mixedTypes(name, given, own(defaults, name))]
    if (problems.length > 0 || Object.hasOwn(defaults, name)) return problems
    const lacking = variants.filter(
      (variant) =>
        !Object.keys(variant.params).some((key) => key === name || meantBy.get(key) === name) &&
        !isUntouched(variant) &&
        !switchesOff(variant, having) &&
        !usesOtherMethod(variant, having),
    )
    if (lacking.length === 0) return []
    const message = `Users in ${named(lacking)} get no ${quote(name)}, which is set in ${named(having)}.`
    return [mismatch(lacking[0]!.at, message, `Give ${quote(name)} a value in every variant.`)]
  })
}

function amongFactors(factors: Factor[], defaults: JsonMap): Problem[] {
  const names = factors.map(({name}) => name)
  return factors.flatMap(({name, at, levels}) => {
    const given = levels.map((value) => ({value, at}))
    return [...missedDefault(name, at, names, defaults), ...mixedTypes(name, given, own(defaults, name))]
  })
}

/** Every variant or level gives an app the same params, of the same types. */
export const paramMismatch: Advisor = ({experiment, defaults}) => {
  const {design, status} = experiment
  if (design.kind === 'script' || status === 'completed') return []
  if (design.kind === 'factors') return amongFactors(design.factors, defaults)
  return amongVariants(experiment, design.variants, defaults)
}
