// What the names that people choose say about their intent.
import {distance} from '../../../../core/base/suggest.js'
import type {Experiment} from '../../../../core/model/project.js'

/** `oldCheckout-2` is `old`, `checkout` and `2`. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase()
  return spaced.match(/\d+|[a-z\u0080-\uffff]+/g) ?? []
}

/** The name without the digits and single letters that number it. */
export function stemOf(name: string): string {
  return wordsOf(name)
    .filter((word) => !/^(?:\d+|[a-z])$/.test(word))
    .join(' ')
}

/** Whether an arm's name says that it is the product as it stands. */
export function namesBaseline(name: string): boolean {
  const stem = stemOf(name)
  return (
    /\b(?:baseline|old|original|current|existing|legacy|default|unchanged|status quo)\b/.test(stem) ||
    /^(?:control|ctrl)(?: group| arm| variant| bucket)?$/.test(stem) ||
    /^(?:off|none|disabled|false)$/i.test(name)
  )
}

export function saysAATest(text: string): boolean {
  return / a ?a(?: ?b)? /.test(` ${wordsOf(text).join(' ')} `)
}

/** Whether an experiment says anywhere that its arms are alike on purpose. */
export function isAATest({name, description, labels}: Experiment, arms: string[] = []): boolean {
  return (
    [name, description, ...Object.entries(labels).flat(), ...arms].some(saysAATest) ||
    (arms.length > 1 && arms.every((arm) => /control/i.test(arm) || namesBaseline(arm) || /^a[-_ ]?\d*$/i.test(arm)))
  )
}

/** Whether two names look like one, spelt in two ways. `slot1` and `slot2` do not. */
export function isRespelling(a: string, b: string): boolean {
  const [first, second] = [wordsOf(a).join(''), wordsOf(b).join('')]
  if (a === b || first === '') return false
  if (first === second) return true
  return Math.max(first.length, second.length) >= 5 && stemOf(a) !== stemOf(b) && distance(first, second) === 1
}
