// What the names that people choose say about their intent.
import type {Experiment} from '../../../core/model/project.js'
import {stemOf, wordsOf} from './spelling.js'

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
export function isAATest({name, labels}: Experiment, notes: string, arms: string[] = []): boolean {
  return (
    [name, notes, ...Object.entries(labels).flat(), ...arms].some(saysAATest) ||
    (arms.length > 1 && arms.every((arm) => /control/i.test(arm) || namesBaseline(arm) || /^a[-_ ]?\d*$/i.test(arm)))
  )
}
