import type {Namespace} from '../../model/project.js'
import {namespacesOf} from '../../model/queries.js'
import {nodesOf} from '../../planout/nodes.js'
import {RUNTIMES} from '../../runtimes/index.js'
import type {Problem} from '../../source/problem.js'
import {type Check, forEachScript} from '../check.js'

const inScripts = forEachScript(({runtime}, {script}) => {
  const switches = nodesOf(script)
    .filter((node) => node.kind === 'cond' && node.fromSwitch)
    .map(({at}) => ({
      at,
      message: 'No PlanOut interpreter runs the "switch" operator, so this script fails in production.',
      hint: 'Compile it again with "experiment compile", which writes "cond".',
    }))
  return [...switches, ...(RUNTIMES[runtime].portability?.(script) ?? [])].map((note) => ({
    code: 'not-portable',
    ...note,
  }))
})

function inHistory({name, runtime, history}: Namespace): Problem[] {
  const message = RUNTIMES[runtime].namespaces?.removalWarning
  const hint = 'Keep the member, with a script that sets the defaults.'
  const removals = history.filter(({kind}) => kind === 'remove')
  return message ? removals.map(({at}) => ({code: 'not-portable', at, message, hint, subject: name})) : []
}

/** The chosen runtime has each operator, and computes it as the reference does. */
export const notPortable: Check = (subject) => [
  ...inScripts(subject),
  ...namespacesOf(subject.project).flatMap(inHistory),
]
