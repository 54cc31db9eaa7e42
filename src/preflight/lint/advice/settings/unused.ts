import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import type {Expression} from '../../../../core/model/expression.js'
import type {Experiment} from '../../../../core/model/project.js'
import {allExperiments, pastExperiments} from '../../../../core/model/queries.js'
import {nodesOf} from '../../../../core/planout/nodes.js'
import {nameIn} from '../../../../core/rules/functions.js'
import {listSize} from '../../../../core/rules/user-list.js'
import type {Check} from '../../../../project/soundness/check.js'
import {reasonerFor} from '../../../solver/reasoner.js'
import {type Call, callsIn, ownersIn} from './targeting.js'

function paramsOf({design}: Experiment): string[] {
  if (design.kind === 'variants') return design.variants.flatMap(({params}) => Object.keys(params))
  if (design.kind === 'factors') return design.factors.map(({name}) => name)
  return nodesOf(design.script).flatMap((node) => (node.kind === 'set' ? node.name : []))
}

/** A project with no rules yet serves its fallbacks on purpose. */
export const unsetControls: Check = ({project, environments = [project]}) => {
  const rules = environments.flatMap((each) => each.rules)
  if (!project.whole || rules.length === 0) return []
  const set = new Set(rules.flatMap(({config}) => [...config.keys()]))
  // An experiment that tries to set it is a `param-conflict`.
  const params = new Set(
    allExperiments(project)
      .filter(({status}) => status === 'live')
      .flatMap(paramsOf),
  )
  return project.controls
    .filter(({name}) => !set.has(name) && !params.has(name))
    .map(({name, at, fallback}): Problem => {
      const message = `No rule sets ${quote(name)}, so every user gets its fallback, ${typeof fallback === 'string' ? quote(fallback) : fallback}.`
      return {code: 'unused', at, message, hint: 'Set it in a rule, or remove it once no app reads it.', subject: name}
    })
}

export const unreadLists: Check = ({project, listsAt, environments = [project]}) => {
  if (!project.whole || listsAt.size === 0) return []
  const owners = environments.flatMap((each) => [...ownersIn(each), ...pastExperiments(each)])
  const read = new Set(owners.flatMap(({when}) => callsIn(when, 'in-list').map(({args}) => nameIn(args[0]))))
  return [...listsAt]
    .filter(([name]) => !read.has(name))
    .map(([name, at]): Problem => {
      const message = `No rule or "when" reads the list ${quote(name)}, so its members are treated like anyone else.`
      const hint = `Test it with (in-list ${quote(name)} user-id), or remove the file.`
      return {code: 'unused', at, message, hint, subject: name}
    })
}

/** The lists that let users in. One that keeps users out may well be empty. */
function admittingLists(node: Expression | undefined): Call[] {
  if (node?.kind !== 'call') return []
  return node.name === 'in-list' ? [node] : ['and', 'or'].includes(node.name) ? node.args.flatMap(admittingLists) : []
}

/** Where an empty list leaves nobody at all, that is a `dead-rule`. */
export const emptyLists: Check = ({project}) =>
  ownersIn(project).flatMap(({name, when}) =>
    admittingLists(when).flatMap(({args, at}): Problem[] => {
      const list = nameIn(args[0])
      if (listSize(project.lists.get(list)!) > 0 || !reasonerFor(project).satisfiable(when!)) return []
      const message = `The list ${quote(list)} is empty, so this test lets nobody in.`
      return [{code: 'unused', at, message, hint: 'Add IDs to the list, or remove the test.', subject: name}]
    }),
  )
