import type {Problem} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import {namespacesOf} from '../../../core/model/queries.js'
import {RUNTIMES} from '../../../core/runtimes/index.js'
import type {Subject} from '../../../project/soundness/check.js'

/** After a `remove`, the reference's free segments are in an order that Python 3.7 and later do not fix. */
export const unstableAllocation = ({project}: Pick<Subject, 'project'>): Problem[] =>
  namespacesOf(project).flatMap(({name, runtime, history}) => {
    const removal = history.findIndex(({kind}) => kind === 'remove')
    if (removal < 0 || !RUNTIMES[runtime].namespaces?.unstableAfterRelease) return []
    return history.slice(removal).flatMap((step): Problem[] => {
      if (step.kind !== 'add' || typeof step.segments !== 'number') return []
      const message = `${quote(step.name)} is added after a "remove", so on Python 3.7 and later production may give it other segments than are simulated here.`
      const hint = 'Pin the segments that production has, as a list. "experiment hash" shows those assumed here.'
      return [{code: 'unstable-allocation', at: step.at, message, hint, subject: `${name}/${step.name}`}]
    })
  })
