import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import {versionKey} from '../../../../core/rules/versions.js'
import type {Check} from '../../../../project/soundness/check.js'
import {comparisonsIn, ORDERINGS} from './targeting.js'

/** Not a date with dots, which does order as text. */
const DOTTED = /^v?\d{1,3}(?:\.\d+)+/

/** As text, 4.10 comes before 4.9. */
export const versionsAsText: Check = ({project}) => {
  const reported = new Set<string>()
  return comparisonsIn(project).flatMap(({owner, inScript, attribute, operator, text, at}): Problem[] => {
    const {type, choices = []} = project.settings.attributes.get(attribute) ?? {}
    if (inScript || type !== 'string' || !ORDERINGS.includes(operator) || reported.has(attribute)) return []
    const key = versionKey(text)
    if (key === undefined) return []
    const misplaced = choices
      .map(({value}) => String(value))
      .find((value) => versionKey(value) !== undefined && versionKey(value)! < key !== value < text)
    if (misplaced === undefined && !DOTTED.test(text)) return []
    // One declaration mends every test.
    reported.add(attribute)
    const effect =
      misplaced === undefined
        ? '"4.10" comes before "4.9", and some users land on the wrong side of'
        : `users with ${quote(misplaced)} land on the wrong side of`
    const message = `${attribute} is a string, so it is ordered as text: ${effect} ${quote(text)}.`
    return [{code: 'bad-value', at, message, hint: `Declare ${attribute} with "type: version".`, subject: owner.name}]
  })
}
