import type {Problem} from '../../../core/base/problem.js'
import {listOf, quote} from '../../../core/base/words.js'
import type {Rule} from '../../../core/model/project.js'
import {allExperiments} from '../../../core/model/queries.js'
import type {Check} from '../../../project/soundness/check.js'
import {type Reasoner, reasonerFor} from '../../solver/reasoner.js'

const MOST_NAMED = 4
const CAUSES = 'Look for tests that contradict each other, an empty list or a 0% sample.'

function explain(rule: Rule, reasoner: Reasoner): Pick<Problem, 'message' | 'hint'> {
  const name = quote(rule.name)
  if (!reasoner.satisfiable(rule.when!)) {
    return {
      message: `No user can get ${name}: its condition is never true.`,
      hint: CAUSES,
    }
  }
  const rivals: string[] = []
  for (const rival of reasoner.rivalsOf(rule)) {
    if (rivals.length <= MOST_NAMED && reasoner.mayPreempt(rival, rule)) rivals.push(quote(rival.name))
  }
  const named = listOf(rivals.length > MOST_NAMED ? [...rivals.slice(0, MOST_NAMED), 'another rule'] : rivals, 'or')
  return {
    message: `No user can get ${name}: whoever matches it has already had one of its controls set by ${named}.`,
    hint: `Rules run top to bottom. Move it above ${rivals[0]}, or remove it.`,
  }
}

/** Every rule, and every experiment's `when`, is for somebody. This reports only what it has proved. */
export const deadRule: Check = ({project}) => {
  const reasoner = reasonerFor(project)
  const rules = project.rules
    .filter((rule) => reasoner.isDead(rule))
    .map((rule): Problem => ({code: 'dead-rule', at: rule.at, subject: rule.name, ...explain(rule, reasoner)}))
  const experiments = allExperiments(project).flatMap(({name, when}): Problem[] => {
    if (!when || reasoner.satisfiable(when)) return []
    return [
      {
        code: 'dead-rule',
        at: when.at,
        subject: name,
        message: `No user can enter ${quote(name)}: its "when" is never true.`,
        hint: `${CAUSES} To keep everyone out, use "status: draft".`,
      },
    ]
  })
  return [...rules, ...experiments]
}
