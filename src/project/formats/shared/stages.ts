// The keys that change over an experiment's life, and between environments.
import type {Report} from '../../../core/base/problem.js'
import {placeOf, type Span} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import {type ForcedArm, type NamedArm, type Stage, STATUSES} from '../../../core/model/project.js'
import {entriesOf, field, itemsOf, type Located, scalarOf, textOf} from '../../source/located.js'
import {userList} from '../lists.js'
import {checkEnvironment, nameOf, oneOf, type Reading} from './reading.js'
import type {MeantKeys} from './validate.js'
import {readParams} from './values.js'

export const USUAL_STAGE: Stage = {status: 'live', traffic: 100}

export function readArm(node: Located | undefined, report: Report): NamedArm | undefined {
  const value = node?.kind === 'map' ? readParams(node, report) : textOf(node)
  return node && value !== undefined ? {at: node.at, value} : undefined
}

function readTraffic(node: Located | undefined, report: Report): number | undefined {
  const scalar = scalarOf(node)
  if (!scalar || typeof scalar.value === 'boolean') return undefined
  const {at, text, value} = scalar
  const traffic = typeof value === 'number' ? value : Number(/^\s*(-?(?:\d+\.?\d*|\.\d+))\s*%?\s*$/.exec(text)?.[1])
  if (traffic >= 0 && traffic <= 100) return traffic + 0
  if (Number.isNaN(traffic))
    report({code: 'schema', at, message: `"traffic" must be a percent, but is ${quote(text)}.`, hint: 'Write 5 or 5%.'})
  else report({code: 'out-of-range', at, message: `"traffic" is a percent from 0 to 100, but is ${text}.`})
  return undefined
}

/** The keys of `node`, laid over `base`. */
export function readStage(node: Located, base: Stage, meant: MeantKeys, report: Report): Stage {
  const [statusNode, trafficNode] = [field(node, 'status'), field(node, 'traffic')]
  const status = oneOf(statusNode, STATUSES) ?? base.status
  // An environment that says it is still running does not take another's winner.
  const inherits = !statusNode || status === 'completed' || status === 'archived'
  const winner = readArm(field(node, 'winner'), report) ?? (inherits ? base.winner : undefined)
  if (
    statusNode &&
    status === 'completed' &&
    !winner &&
    !field(node, 'winner') &&
    !meant.get(node)?.includes('winner')
  ) {
    const message = 'A completed experiment needs a "winner", which is what everyone then gets.'
    report({code: 'schema', at: statusNode.at, message, hint: 'If nothing won, name the control.'})
  }
  const traffic = readTraffic(trafficNode, report) ?? base.traffic
  return {status, traffic, trafficAt: trafficNode?.at ?? base.trafficAt, winner}
}

/** The stage in each environment, if `environments` names any. */
export function readStages(
  entry: Located,
  base: Stage,
  meant: MeantKeys,
  reading: Reading,
): Map<string, Stage> | undefined {
  const {settings, report} = reading
  const overlays = entriesOf(field(entry, 'environments'))
  const stages = new Map(settings.environments.map((name) => [name, base]))
  for (const {key: name, keyAt: at, value} of overlays) {
    if (name === settings.environments[0]) {
      const message = `${quote(name)} is the default environment, which the top level describes.`
      report({code: 'schema', at, message, hint: 'Move its keys there.'})
    } else if (checkEnvironment({name, at}, reading)) {
      stages.set(name, readStage(value, base, meant, report))
    }
  }
  return overlays.length > 0 ? stages : undefined
}

export function readForce(node: Located | undefined, report: Report): ForcedArm[] | undefined {
  const seen = new Map<string, Span>()
  const arms = entriesOf(node).map(({key, keyAt, value}): ForcedArm => {
    const ids = itemsOf(value).flatMap((item) => nameOf(item) ?? [])
    for (const {name, at} of ids) {
      const earlier = seen.get(name)
      if (earlier)
        report({
          code: 'duplicate-name',
          at,
          message: `The user ${quote(name)} is already forced, at ${placeOf(earlier)}.`,
        })
      seen.set(name, earlier ?? at)
    }
    return {name: key, at: keyAt, users: userList(ids.map(({name}) => name)), params: {}}
  })
  return arms.length > 0 ? arms : undefined
}
