import type {Problem} from '../../../core/base/problem.js'
import {forShell, listOf, quote} from '../../../core/base/words.js'
import {USER_ID} from '../../../core/model/queries.js'
import type {Check} from '../../../project/soundness/check.js'
import {reasonerFor} from '../../solver/reasoner.js'
import type {Witness} from '../../solver/witness.js'

/** The flags with which `assign --explain` shows this user. */
function flagsFor({values}: Witness): string {
  return [...values]
    .map(([name, value]) => (name === USER_ID ? `--user ${forShell(value)}` : `--set ${forShell(`${name}=${value}`)}`))
    .join(' ')
}

/** Nobody loses a rule to an earlier one that sets only part of its controls. */
export const skippedBlock: Check = ({project}) => {
  const reasoner = reasonerFor(project)
  return project.rules.flatMap((rule): Problem[] => {
    if (!rule.when || rule.config.size < 2 || reasoner.isDead(rule)) return []
    let found: {rival: string; shared: string[]; lost: string[]; user: Witness} | undefined
    for (const rival of reasoner.rivalsOf(rule)) {
      const controls = [...rule.config.keys()]
      const lost = controls.filter((control) => !rival.config.has(control))
      const user = rival.when && lost.length > 0 ? reasoner.preemptedUser(rival, rule) : undefined
      if (user && (user.verified || !found))
        found = {rival: quote(rival.name), shared: controls.filter((control) => !lost.includes(control)), lost, user}
      if (user?.verified) break
    }
    if (!found) return []
    const {rival, shared, lost, user} = found
    const example = user.verified
      ? `One such user: ${flagsFor(user)}`
      : 'No such user was found, but none is ruled out.'
    const message = `Users who get ${rival} ${user.verified ? 'lose' : 'may lose'} ${listOf(lost)} from ${quote(rule.name)}: it is skipped whole once ${listOf(shared, 'or')} is set. ${example}`
    return [
      {
        code: 'skipped-block',
        at: rule.at,
        message,
        hint: `Set ${listOf(lost)} in ${rival} too, or in a rule of ${lost.length > 1 ? 'their' : 'its'} own.`,
        subject: rule.name,
      },
    ]
  })
}
