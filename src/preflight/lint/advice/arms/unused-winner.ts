import {isMap, type JsonMap} from '../../../../core/base/json-value.js'
import {listOf, quote} from '../../../../core/base/words.js'
import {armsOf} from '../../../../core/engine/arms.js'
import type {Advisor, Study} from '../study.js'
import {namesRead} from './context.js'

/** The params that are drawn in the winner's cell, and that it does not give. A coin that the script reads is no param. */
function leftOut(won: JsonMap, study: Study): string[] {
  const {experiment, facts, project} = study
  const {design} = experiment
  const read = namesRead(study)
  const drawn =
    design.kind === 'factors'
      ? design.factors.map(({name}) => name)
      : (armsOf(experiment, project).winner?.drawn ?? []).map(([name]) => name)
  return drawn.filter((name) => facts.variables.includes(name) && !read.has(name) && !Object.hasOwn(won, name))
}

/** A winner takes effect, and settles every factor. */
export const unusedWinner: Advisor = (study) => {
  const {winner, status, stages} = study.experiment
  if (!winner) return []
  const {at, value} = winner
  // One `winner` may serve the environments where the experiment is over.
  const shipped = [...(stages?.values() ?? [])].some((stage) => stage.status === 'completed' && stage.winner?.at === at)
  if (status === 'live' && !shipped) {
    const message = 'The experiment is still live, so its winner has no effect: users go on being split.'
    return [{code: 'unused', at, message, hint: 'Write "status: completed" to ship the winner, or remove "winner".'}]
  }
  const missing = status === 'completed' && isMap(value) ? leftOut(value, study) : []
  if (missing.length === 0) return []
  const names = listOf(missing.map(quote))
  const message = `The winner leaves out ${names}. Users get only the params that it names, so none gets a tested value of ${names}.`
  return [{code: 'unused', at, message, hint: `Add ${names} to "winner".`}]
}
