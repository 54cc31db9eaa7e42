import type {Problem} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import {saysAATest} from '../advice/names.js'
import type {Outline} from './outline.js'

function onlyOne(gives: (string | undefined)[]): string | undefined {
  return new Set(gives).size === 1 ? gives[0] : undefined
}

function alikeIn({flag, ends, draws}: Outline): Problem[] {
  const {name: subject, description, enabled} = flag
  if (!enabled || [subject, description].some(saysAATest)) return []
  const tests = draws.filter(({experiment = ''}) => !saysAATest(experiment))
  const everywhere = tests.length === draws.length ? onlyOne(ends) : undefined
  if (everywhere !== undefined) {
    const message = `Every branch of ${quote(subject)} gives ${everywhere}, so no user can get anything else.`
    const hint =
      flag.runtime === 'growthbook'
        ? 'Give a rule another value, or remove the rules.'
        : 'Give a branch another variant. One that gives null follows "defaultVariant", which targeting otherwise overrides.'
    return [{code: 'no-contrast', message, hint, at: flag.at, subject}]
  }
  return tests.flatMap(({gives, at}): Problem[] => {
    const given = gives.length > 1 ? onlyOne(gives) : undefined
    if (given === undefined) return []
    const message = `Every arm of this split of ${quote(subject)} gives ${given}, so it measures nothing.`
    const hint = 'Give an arm something else. If this is an A/A test, say so in its name.'
    return [{code: 'no-contrast', message, hint, at, subject}]
  })
}

export const noContrast = (outlines: Outline[]): Problem[] => outlines.flatMap(alikeIn)
