import {groupBy} from '../../core/base/collections.js'
import {UserError} from '../../core/base/errors.js'
import {own} from '../../core/base/json-value.js'
import {readParams} from '../../core/engine/experiment.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import type {Member} from '../../core/model/project.js'
import {json, type Route} from '../http.js'

const TEAM_PARAMETERS = ['label', 'team', 'teamid', 'group-id']

/** The protocol of Nordstrom's choices, over every namespace. */
export const choices: Route = {
  name: 'choices',
  methods: ['GET'],
  access: 'client',
  answer(request, {assigner}) {
    const id = request.query('userid')
    if (!id) throw new UserError('userid must be set')
    const parameters = [...request.parameters].filter(([key]) => key !== 'userid')
    const selectors = [...groupBy(parameters, ([key]) => (TEAM_PARAMETERS.includes(key) ? 'team' : key))]
    const matches = ({labels}: Member): boolean =>
      selectors.every(([label, wanted]) => wanted.some(([, value]) => own(labels, label) === value))

    assigner.load([{id, context: new Map()}])
    const experiments = assigner.evaluator.entries.flatMap((run) => {
      if (!(run instanceof NamespaceRun) || !run.entry.members.some(matches)) return []
      assigner.evaluator.runEntry(run)
      const member = run.member(0)?.entry as Member | undefined
      const served = member && (run.enrolled(0) || run.forced(0) || member.status === 'completed')
      return served ? [[member.shortName, {namespace: run.entry.name, params: readParams(run.params, 0)}] as const] : []
    })
    return json({experiments: Object.fromEntries(experiments)})
  },
}
