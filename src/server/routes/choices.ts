import {groupBy} from '../../core/base/collections.js'
import {UserError} from '../../core/base/errors.js'
import {type JsonMap, own} from '../../core/base/json-value.js'
import {parseId, suppliedText} from '../../core/base/written.js'
import {readParams} from '../../core/engine/experiment.js'
import {NamespaceRun} from '../../core/engine/namespace.js'
import type {Member} from '../../core/model/project.js'
import {json, readJson, type Route} from '../http.js'
import type {Snapshot} from '../snapshot.js'

const TEAM_PARAMETERS = ['label', 'team', 'teamid', 'group-id']

type Selector = [label: string, anyOf: string[]]
type Served = [name: string, {namespace: string; params: JsonMap}]

/** The message of that name in elwin.proto. */
export interface Experiments {
  experiments: Record<string, {namespace: string; params: {name: string; value: string}[]}>
}

function servedTo(id: string, selectors: Selector[], {assigner}: Snapshot): Served[] {
  const matches = ({labels}: Member): boolean =>
    selectors.every(([label, anyOf]) => anyOf.some((value) => own(labels, label) === value))
  assigner.load([{id, context: new Map()}])
  return assigner.evaluator.entries.flatMap((run): Served[] => {
    if (!(run instanceof NamespaceRun) || !run.entry.members.some(matches)) return []
    assigner.evaluator.runEntry(run)
    const member = run.member(0)?.entry as Member | undefined
    const served = member && (run.enrolled(0) || run.forced(0) || member.status === 'completed')
    return served ? [[member.shortName, {namespace: run.entry.name, params: readParams(run.params, 0)}]] : []
  })
}

/** The protocol of Nordstrom's choices, over every namespace. */
export const choices: Route = {
  name: 'choices',
  methods: ['GET'],
  access: 'client',
  answer(request, snapshot) {
    const id = request.query('userid')
    if (!id) throw new UserError('userid must be set')
    const parameters = [...request.parameters].filter(([key]) => key !== 'userid')
    const selectors = [...groupBy(parameters, ([key]) => (TEAM_PARAMETERS.includes(key) ? 'team' : key))].map(
      ([label, pairs]): Selector => [label, pairs.map(([, value]) => value)],
    )
    return json({experiments: Object.fromEntries(servedTo(id, selectors, snapshot))})
  },
}

/** elwin's one call. Protocol buffers cannot tell an empty team from none, so both select every namespace. */
export function getNamespaces({teamID, userID}: Record<string, unknown>, snapshot: Snapshot): Experiments {
  if ((userID ?? '') === '') throw new UserError('userID must be set')
  const team = suppliedText(teamID ?? '')
  if (team === undefined) throw new UserError('teamID must be text')
  const served = servedTo(parseId(userID), team ? [['team', [team]]] : [], snapshot)
  const listed = (params: JsonMap): {name: string; value: string}[] =>
    Object.entries(params).map(([name, value]) => ({
      name,
      value: typeof value === 'string' ? value : JSON.stringify(value),
    }))
  return {
    experiments: Object.fromEntries(
      served.map(([name, {namespace, params}]) => [name, {namespace, params: listed(params)}]),
    ),
  }
}

export const elwinJson: Route = {
  name: 'get_namespaces',
  methods: ['POST'],
  access: 'client',
  answer: async (request, snapshot) => json(getNamespaces(await readJson(request), snapshot)),
}
