import {groupBy} from '../../../../core/base/collections.js'
import {canonicalJson, type Json} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {Factor, Variant} from '../../../../core/model/project.js'
import {isAATest, namesBaseline} from '../names.js'
import {stemOf} from '../spelling.js'
import type {Advisor, Study} from '../study.js'
import {enrols} from './context.js'

export const IF_AA = 'If this is an A/A test, say "A/A" in its name, its description or a comment in its script.'

export const alike = (at: Span, message: string, hint: string): Problem => ({code: 'no-contrast', at, message, hint})

export function ifListInText(value: unknown): string | undefined {
  if (typeof value !== 'string' || !value.includes(',')) return undefined
  return `${quote(value)} is one value. If it is meant as several, put quotes around each.`
}

function amongVariants(variants: Variant[], {experiment, notes, defaults}: Study): Problem[] {
  const served = variants.filter(({weight}) => weight !== 0)
  const groups = groupBy(served, ({params}) => canonicalJson({...defaults, ...params}))
  return [...groups.values()].flatMap((group) => {
    const names = group.map(({name}) => name)
    const bare = group.every(({params}) => Object.keys(params).length === 0)
    if (group.length < 2 || bare || isAATest(experiment, notes, names)) return []
    // Beside an arm that differs, a second control or an arm in two halves is a design.
    const isCopy = (name: string): boolean =>
      namesBaseline(name) || /control|hold|shadow|mirror|twin|placebo/i.test(name)
    if (groups.size > 1 && (names.every(isCopy) || new Set(names.map(stemOf)).size === 1)) return []
    const message = `${listOf(names.map(quote))} give their users the same params, so any difference between them is chance.`
    return [alike(group[1]!.at, message, `Change the params of ${quote(names[1]!)}. ${IF_AA}`)]
  })
}

function amongLevels({name, at, levels, weights}: Factor): Problem[] {
  const groups = [...groupBy(levels, canonicalJson).values()]
  // Repeating the first level is how a factor without weights gives its control more users.
  const repeated: Json[] | undefined = groups.find(
    (group, i) => group.length > 1 && (groups.length === 1 || (i > 0 && !weights)),
  )
  if (!repeated) return []
  const level = JSON.stringify(repeated[0])
  const message =
    groups.length === 1
      ? `Every level of ${quote(name)} is ${level}, so all enrolled users get the same.`
      : `${quote(name)} lists ${level} more than once, so those levels are one arm with a larger share.`
  return [alike(at, message, `Write a different value for each level. ${IF_AA}`)]
}

/** The variants or levels of a live experiment differ. */
export const noContrast: Advisor = (study) => {
  const {experiment, namespace} = study
  const {design} = experiment
  if (design.kind === 'script' || !enrols(experiment) || isAATest(experiment, study.notes)) return []
  const single =
    design.kind === 'variants' ? design.variants.length === 1 : design.factors.every(({levels}) => levels.length === 1)
  if (single) {
    // A member with one arm holds its segments out, or rolls a value out to them.
    if (namespace) return []
    const message = 'There is only one arm, so every enrolled user gets the same and nothing can be compared.'
    const only = design.kind === 'variants' ? design.variants[0]!.name : design.factors[0]?.levels[0]
    return [
      alike(design.at, message, ifListInText(only) ?? 'Add an arm to compare it with, or complete the experiment.'),
    ]
  }
  if (design.kind === 'factors') return design.factors.flatMap(amongLevels)
  return amongVariants(design.variants, study)
}
