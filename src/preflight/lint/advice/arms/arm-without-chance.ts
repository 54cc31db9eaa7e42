import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import {USER_ID} from '../../../../core/model/queries.js'
import {argument} from '../../../../core/planout/nodes.js'
import {isOrder} from '../../paths/comparisons.js'
import {isListed} from '../../paths/possible.js'
import {wordsOf} from '../spelling.js'
import type {Advisor, Study} from '../study.js'
import {namesRead, valuesIn} from './context.js'

/** Beside a real draw, a value of the ID with more outcomes than this is taken for a shard. */
const MOST_ARMS = 3

function fromId(study: Study): Problem[] {
  const {experiment, facts, calls, project} = study
  const ids = [experiment.unit, project.settings.unit, USER_ID, 'user_id']
  const paths = study.follow()
  const hasDraws = facts.draws.length > 0
  const cut = calls.find((node) => {
    if (node.op !== '%' && (hasDraws || !isOrder(node.op))) return false
    const {draws, inputs} = paths.sourcesAt(node)
    return draws.length === 0 && inputs.some((input) => ids.includes(input))
  })
  if (!cut) return []
  const endings = paths.enrolling
  const read = namesRead(study)
  const arm = facts.variables.find((name) => {
    const sources = endings.flatMap(({variables}) => variables.get(name)?.dependsOn ?? [])
    if (!sources.some(({inputs}) => inputs.some((input) => ids.includes(input)))) return false
    const values = valuesIn(endings, name)
    const isArm = !read.has(name) && sources.every(({draws}) => draws.length === 0)
    return !hasDraws || (isArm && isListed(values) && values.listed.length <= MOST_ARMS)
  })
  if (arm === undefined) return []
  const message = `${quote(arm)} follows from the ID with no draw, so its arms inherit any pattern in the IDs, and hold the same users as every other test that is split this way.`
  const hint = `Draw it, as in uniformChoice(choices=[...], unit=${ids[0]}).`
  return [{code: 'biased-enrolment', at: cut.at, message, hint}]
}

const singular = (name: string): string =>
  ` ${wordsOf(name)
    .map((word) => word.replace(/(?:ed|es|e|s)$/, ''))
    .join(' ')} `

function oddsFromGoal({experiment: {goal}, facts, follow}: Study): Problem[] {
  if (goal === undefined) return []
  return facts.draws.flatMap(({node}): Problem[] => {
    const odds = argument(node, 'p') ?? argument(node, 'weights')
    const input =
      odds &&
      follow()
        .sourcesAt(odds)
        .inputs.find((name) => singular(name).includes(singular(goal)))
    if (!odds || input === undefined) return []
    const message = `The odds depend on ${quote(input)}, and the goal is ${quote(goal)}. One arm gets more of the users who complete it anyway, so it wins with no effect at all.`
    return [{code: 'biased-enrolment', at: odds.at, message, hint: 'Give every user the same odds.'}]
  })
}

/** Chance decides the arm, and neither the ID nor the goal does. */
export const armWithoutChance: Advisor = (study) =>
  study.experiment.status === 'completed' ? [] : [...fromId(study), ...oddsFromGoal(study)]
