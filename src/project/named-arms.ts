import {isMap} from '../core/base/json-value.js'
import type {Problem} from '../core/base/problem.js'
import {placeOf} from '../core/base/span.js'
import {suggest} from '../core/base/suggest.js'
import {listOf, quote} from '../core/base/words.js'
import {armsOf} from '../core/engine/arms.js'
import type {Experiment, ForcedArm, Namespace, Project} from '../core/model/project.js'
import {allExperiments, namespacesOf} from '../core/model/queries.js'
import {cellName} from '../core/planout/analysis/cells.js'
import {listHas, listMember, listSize} from '../core/rules/user-list.js'

function resolve(experiment: Experiment, project: Project): Problem[] {
  const {winner, force = []} = experiment
  const won = winner?.value
  if (!isMap(won) && force.length === 0) return []
  const arms = armsOf(experiment, project)
  if (isMap(won))
    winner!.cell = cellName(arms.winner?.drawn.filter(([param]) => Object.hasOwn(won, param)) ?? Object.entries(won))
  return force.flatMap((forced): Problem[] => {
    const {name, at} = forced
    const arm = arms.find(name)
    if (arms.all.length === 0)
      return [
        {code: 'schema', at, message: 'The cells of this script cannot be listed, so nobody can be forced into one.'},
      ]
    if (!arm) {
      const names = arms.all.map((each) => each.name)
      return [
        {code: 'unknown-name', at, message: `There is no variant ${quote(name)} to force.`, hint: suggest(name, names)},
      ]
    }
    Object.assign(forced, {name: arm.name, params: arm.params})
    if (arm.varying.length === 0) return []
    const message = `A forced user gets one map of params, but this cell leaves ${listOf(arm.varying.map(quote))} open.`
    return [{code: 'schema', at, message}]
  })
}

function forcedTwice({members}: Namespace): Problem[] {
  const idsOf = ({users}: ForcedArm): string[] => Array.from({length: listSize(users)}, (_, i) => listMember(users, i))
  const earlier: ForcedArm[] = []
  return members.flatMap(({name: subject, force = []}) => {
    const problems = force.flatMap((forced) =>
      idsOf(forced).flatMap((id): Problem[] => {
        const other = earlier.find(({users}) => listHas(users, id))
        const message = `The user ${quote(id)} is already forced into another member, at ${other && placeOf(other.at)}.`
        return other
          ? [{code: 'duplicate-name', at: forced.at, subject, message, hint: 'Members never share a user.'}]
          : []
      }),
    )
    earlier.push(...force)
    return problems
  })
}

/** Ties `winner` and `force` to the arms of a sound project, so that evaluating it need not list any cells. */
export function resolveNamedArms(project: Project): Problem[] {
  const problems = allExperiments(project).flatMap((experiment) =>
    resolve(experiment, project).map((problem) => ({...problem, subject: experiment.name})),
  )
  return [...problems, ...namespacesOf(project).flatMap(forcedTwice)]
}
