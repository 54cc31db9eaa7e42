import type {Problem} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import {all, type Formula, not, possible} from './formula.js'
import type {Branch, Chain, Outline} from './outline.js'

type Reason = Pick<Problem, 'code' | 'message' | 'hint'>

const dead = (message: string, hint: string): Reason => ({code: 'dead-rule', message, hint})

function preEmpted(branch: Branch, earlier: Branch[], reach: Formula): Reason | undefined {
  const greedy = earlier.find(({takes}) => !possible(reach, not(takes)))
  if (greedy) {
    const hint = `Move ${greedy.name} to the end, or make its test depend on the user.`
    return dead(`${greedy.name} takes everyone before it.`, hint)
  }
  // A last resort after tests that cover every case is only caution.
  if (branch.role === 'otherwise') return undefined
  const culprit = earlier.find(({takes}) => !possible(reach, branch.admits, not(takes)))
  const cause = culprit ? `${culprit.name} takes` : 'those before it take'
  const isShared = ({hashed}: Branch): boolean => hashed !== undefined && hashed === branch.hashed
  const others = earlier.filter((each) => !isShared(each)).map(({takes}) => not(takes))
  return (culprit ? isShared(culprit) : possible(reach, branch.admits, ...others))
    ? dead(
        `it hashes the same seed as ${culprit?.name ?? 'those before it'}, so all whom it picks are already taken.`,
        'Give it a "seed" of its own, or a "range" that starts where the earlier one ends.',
      )
    : dead(`${cause} everyone who passes its test.`, 'Put the narrower test first, or remove this one.')
}

function whyDead(branch: Branch, earlier: Branch[], reach: Formula): Reason | undefined {
  const left = all(earlier.map(({takes}) => not(takes)))
  if (possible(reach, branch.admits, left)) {
    if (branch.identified === undefined || possible(reach, branch.admits, left, branch.identified)) return undefined
    // One that asks for users with no ID means to.
    if (!possible(branch.admits, branch.identified)) return undefined
    const message = 'those before it take everyone who has an "id".'
    return {code: 'unreachable', message, hint: 'Move it up, or lower the "coverage" of an earlier rule.'}
  }
  if (branch.test === false)
    return dead('its test is false whoever the user is.', 'Make the test read an attribute, or remove it.')
  if (!possible(branch.admits))
    return dead('its tests contradict each other.', 'Check whether one of them, rather than all, should hold.')
  if (!possible(reach, branch.admits))
    return dead('its test contradicts those that lead to it.', 'Move it out of the branch around it, or remove it.')
  return preEmpted(branch, earlier, reach)
}

function deadIn({reach, branches}: Chain, subject: string): Problem[] {
  // A chain that nobody reaches lies in a branch that is reported already.
  if (!possible(reach)) return []
  return branches.flatMap((branch, i): Problem[] => {
    const reason = branch.role === 'idle' ? undefined : whyDead(branch, branches.slice(0, i), reach)
    if (!reason) return []
    const who = reason.code === 'dead-rule' ? 'No user can get' : 'Only users with no "id" can get'
    return [
      {...reason, message: `${who} ${branch.name} of ${quote(subject)}: ${reason.message}`, at: branch.at, subject},
    ]
  })
}

export function deadBranches(outlines: Outline[]): Problem[] {
  return outlines.flatMap(({flag, chains}) => chains.flatMap((chain) => deadIn(chain, flag.name)))
}
