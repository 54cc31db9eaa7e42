import {groupBy} from '../../../../core/base/collections.js'
import type {Problem} from '../../../../core/base/problem.js'
import {placeOf} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import type {Attribute} from '../../../../core/model/project.js'
import {nameIn} from '../../../../core/rules/functions.js'
import type {Check} from '../../../../project/soundness/check.js'
import {folded, isMisspeltValue, wordsOf} from '../spelling.js'
import {callsTo, numberIn} from './targeting.js'

const FEW_VALUES = 100
const TRAITS = ['platform', 'locale', 'client-version', 'country']
/** The declared values of these are a few examples, and sampling them is a cluster design. */
const CLUSTER =
  /(?:^| )(?:\w*id|key|email|account|company|org|team|tenant|workspace|household|school|store|shop|city|cluster)$/

/** Two names that are one slip apart share one of these, which spares comparing every pair. */
function neighbourhood(name: string): string[] {
  const plain = folded(name).slice(0, 100)
  return [plain, ...[...plain.matchAll(/\D/g)].map(({index}) => plain.slice(0, index) + plain.slice(index + 1))]
}

/** A group's name is its salt, so a misspelt one draws other users. The rarer spelling, or the later, is blamed. */
export const misspeltGroups: Check = ({project}) => {
  const uses = groupBy(callsTo('in-sample-group', project), ({call}) => nameIn(call.args[0]))
  const seen = new Map<string, string[]>()
  return [...uses]
    .sort(([, a], [, b]) => b.length - a.length)
    .flatMap(([name, places]): Problem[] => {
      const keys = neighbourhood(name)
      const meant = [...new Set(keys.flatMap((key) => seen.get(key) ?? []))].find(
        (other) => folded(other) === folded(name) || isMisspeltValue(name, other),
      )
      if (meant === undefined) {
        for (const key of keys) seen.set(key, [...(seen.get(key) ?? []), name])
        return []
      }
      const {owner, call} = places[0]!
      const message = `The sample group ${quote(name)} is nearly ${quote(meant)} (${placeOf(uses.get(meant)![0]!.call.at)}), but draws its users afresh, so neither sample lies within the other.`
      const hint = `Spell both alike to share the users, or give this one a clearly different name.`
      return [{code: 'unknown-value', at: call.args[0]!.at, message, hint, subject: owner.name}]
    })
}

function hasFewValues(name: string, {type, choices, range}: Attribute): boolean {
  if (type === 'bool' || type === 'version' || TRAITS.includes(name)) return true
  if (CLUSTER.test(wordsOf(name).join(' '))) return false
  if (choices) return choices.length < FEW_VALUES
  return type === 'int' && range !== undefined && range.max - range.min < FEW_VALUES
}

/** A sample of a few values takes whole crowds, and is nowhere near its percent. */
export const weakSamples: Check = ({project}) =>
  callsTo('in-sample-group', project).flatMap(({owner, call}): Problem[] => {
    const [percent, id] = [numberIn(call.args[1]), call.args[2]!]
    if (id.kind !== 'attribute' || percent === 0 || percent === 100) return []
    if (!hasFewValues(id.name, project.settings.attributes.get(id.name)!)) return []
    const message = `${id.name} has few values, and the users who share one are in or out of this sample together. It may hold nobody, or most users.`
    return [{code: 'weak-unit', at: id.at, message, hint: 'To sample users, write user-id.', subject: owner.name}]
  })
