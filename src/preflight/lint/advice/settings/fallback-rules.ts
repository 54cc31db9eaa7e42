// A rule that sets only fallbacks matters only by keeping its users from a later rule.
import {groupBy} from '../../../../core/base/collections.js'
import type {Problem} from '../../../../core/base/problem.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {Rule} from '../../../../core/model/project.js'
import {USER_ID} from '../../../../core/model/queries.js'
import {nameIn} from '../../../../core/rules/functions.js'
import {attributesIn} from '../../../../core/rules/walk.js'
import type {Check} from '../../../../project/soundness/check.js'
import {reasonerFor} from '../../../solver/reasoner.js'
import {wordsOf} from '../spelling.js'
import {callsIn} from './targeting.js'

const HOLDS_BACK = /\b(?:hold|held|kill|disable|exclu|block|opt ?out|off\b|control\b|baseline)/
const INSIDERS = /\b(?:staff|employee|internal|qa|tester|dogfood|admin|dev|beta|vip|override|force|allow|email)/
/** These keep a project with thousands of rules for one control from taking quadratic time. */
const MOST_COMPARED = 20
const MOST_USERS_SOUGHT = 50

const groupsOf = ({when}: Rule): string[] => callsIn(when, 'in-sample-group').map(({args}) => nameIn(args[0]))
const says = (pattern: RegExp, names: string[]): boolean => pattern.test(names.flatMap(wordsOf).join(' '))

/** Named people, a rule for one environment and another arm of the same sample all go first on purpose. */
function mayGoFirst(launch: Rule, holdback: Rule): boolean {
  const byId = callsIn(launch.when, '=', 'one-of', 'starts-with').some((call) => attributesIn(call).includes(USER_ID))
  return (
    byId ||
    callsIn(launch.when, 'in-list').length > 0 ||
    says(INSIDERS, [launch.name, ...attributesIn(launch.when!)]) ||
    (launch.environments !== undefined && launch.environments.join() !== holdback.environments?.join()) ||
    groupsOf(launch).some((group) => groupsOf(holdback).includes(group))
  )
}

function lateHoldback(rule: Rule, launch: Rule): Problem {
  const message = `${quote(rule.name)} does not hold back the users who get ${quote(launch.name)}, which comes first.`
  const hint = `Rules run top to bottom. Move it above ${quote(launch.name)}.`
  return {code: 'unreachable', at: rule.at, message, hint, subject: rule.name}
}

function idleRule({name, at, config}: Rule): Problem {
  const message = `${quote(name)} only sets ${listOf([...config.keys()])} to the fallback, so its users get what they would without it.`
  const hint =
    'Set the value that you mean to launch, or correct the fallback. A holdback belongs above the rule that it holds users back from.'
  return {code: 'unused', at, message, hint, subject: name}
}

export const fallbackRules: Check = ({project, environments = [project]}) => {
  const reasoner = reasonerFor(project)
  const fallbacks = new Map(project.controls.map(({name, fallback}) => [name, fallback]))
  const changes = ({config}: Rule): boolean => [...config].some(([name, value]) => value !== fallbacks.get(name))
  const order = new Map(project.rules.map((rule, index) => [rule, index]))
  const launches = [...new Set(environments.flatMap(({rules}) => rules))].filter((rule) => rule.when && changes(rule))
  const byControl = groupBy(
    launches.flatMap((rule) => [...rule.config.keys()].map((control) => ({control, rule}))),
    ({control}) => control,
  )
  let sought = 0
  const takesUsers = (rival: Rule, rule: Rule): boolean => {
    sought++
    return reasoner.preemptedUser(rival, rule)?.verified ?? false
  }
  return project.rules.flatMap((rule, index) => {
    const {when, config} = rule
    if (!when || config.size === 0 || changes(rule) || reasoner.isDead(rule)) return []
    const rivals = [...config.keys()].flatMap((control) => byControl.get(control) ?? []).map((each) => each.rule)
    const earlier = rivals.filter((rival) => (order.get(rival) ?? Infinity) < index)
    const overlaps = (rival: Rule): boolean => reasoner.satisfiable(when, rival.when!)
    const isSample = groupsOf(rule).length > 0
    const isNamed = says(HOLDS_BACK, [rule.name, ...groupsOf(rule)])
    // A last rule for everyone spells out the default.
    if (when.kind === 'literal' && !isNamed && rivals.length > 0) return []
    if (isSample || (isNamed && when.kind !== 'literal')) {
      const launch = earlier
        .slice(-MOST_COMPARED)
        .filter(
          (rival) =>
            !mayGoFirst(rival, rule) &&
            [...config].some(([name, value]) => (rival.config.get(name) ?? value) !== value),
        )
        .find((rival) => sought < MOST_USERS_SOUGHT && overlaps(rival) && takesUsers(rival, rule))
      if (launch) return lateHoldback(rule, launch)
    }
    if (isNamed || (isSample && rivals.length > 0) || !project.whole) return []
    const later = rivals.filter((rival) => (order.get(rival) ?? Infinity) > index)
    return later.length > MOST_COMPARED || later.some(overlaps) ? [] : idleRule(rule)
  })
}
