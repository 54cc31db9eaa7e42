import {LIMITS} from '../../core/base/limits.js'
import type {Report} from '../../core/base/problem.js'
import {formatCount, listOf} from '../../core/base/words.js'
import {layMeasures} from '../../core/model/measures.js'
import type {HistoryStep, Member, Namespace} from '../../core/model/project.js'
import {allocate} from '../../core/runtimes/allocation.js'
import {runtimeNames, RUNTIMES} from '../../core/runtimes/index.js'
import {field, itemsOf, type Located, numberOf, textOf} from '../source/located.js'
import {type Body, readBody} from './experiment.js'
import {readMeasures} from './shared/measures.js'
import {about, labelsOf, nameOf, oneOf, type Reading} from './shared/reading.js'
import {namespaceSchema} from './shared/schemas.js'
import {validate} from './shared/validate.js'
import {readParams} from './shared/values.js'

/** Replays the history, and makes a member of each step that is still active and has a body. */
export function withMembers(
  space: Omit<Namespace, 'members' | 'retired'>,
  bodies: Map<HistoryStep, Body | undefined>,
  report: Report,
): Namespace {
  const {runtime, unit} = space
  const style = RUNTIMES[runtime].namespaces!
  const memberOf = (step: HistoryStep, segments: number[]): Member[] => {
    const body = bodies.get(step)
    const {name: shortName, at} = step
    const salt = style.memberSalt(space.salt, shortName)
    return body ? [{...body, name: `${space.name}/${shortName}`, shortName, at, runtime, unit, salt, segments}] : []
  }
  const active = allocate(space, space.history, RUNTIMES[runtime], report)
  const latest = new Map([...bodies.keys()].map((step) => [step.name, step]))
  const retired = [...latest.values()].filter((step) => !active.has(step)).flatMap((step) => memberOf(step, []))
  return {
    ...space,
    members: [...active].flatMap((entry) => memberOf(...entry)),
    retired: retired.map((member) => ({...member, status: 'completed', stages: undefined})),
  }
}

function wholeNumber(node: Located | undefined): number | undefined {
  const value = numberOf(node)
  return Number.isSafeInteger(value) ? value : undefined
}

function readSize(node: Located | undefined, report: Report): number | undefined {
  const size = wholeNumber(node)
  if (size === undefined || (size >= 1 && size <= LIMITS.segments)) return size
  const message =
    size < 1
      ? 'A namespace needs at least 1 segment.'
      : `A namespace has at most ${formatCount(LIMITS.segments)} segments, which is the limit.`
  report({code: size < 1 ? 'out-of-range' : 'syntax', at: node!.at, message})
  return undefined
}

function readClaim(node: Located | undefined, size: number, report: Report): number | number[] {
  const count = wholeNumber(node) ?? 0
  if (count < 0) report({code: 'out-of-range', at: node!.at, message: 'A number of segments cannot be negative.'})
  if (node?.kind !== 'list') return Math.max(count, 0)
  const pinned = new Set<number>()
  for (const item of node.items) {
    const {at} = item
    const segment = wholeNumber(item)
    if (segment === undefined) continue
    if (segment < 0 || segment >= size)
      report({code: 'out-of-range', at, message: `Segments run from 0 to ${size - 1}, so there is no ${segment}.`})
    else if (pinned.has(segment)) report({code: 'segment-conflict', at, message: `Segment ${segment} is listed twice.`})
    else pinned.add(segment)
  }
  return [...pinned].sort((a, b) => a - b)
}

export function readNamespace(root: Located, reading: Reading): Namespace[] {
  const named = nameOf(field(root, 'namespace'))
  const report = about(named?.name ?? '', reading.report)
  const meant = validate(root, namespaceSchema, report)
  const segments = readSize(field(root, 'segments'), report)
  const [labels, goal] = [labelsOf(field(root, 'labels')), textOf(field(root, 'goal'))]
  const measures = readMeasures(root, report)
  const bodies = new Map<HistoryStep, Body | undefined>()
  const history = itemsOf(field(root, 'history')).flatMap((entry): HistoryStep[] => {
    const [added, removed] = [nameOf(field(entry, 'add')), nameOf(field(entry, 'remove'))]
    if (!added) return removed ? [{kind: 'remove', ...removed}] : []
    const claim = field(entry, 'segments')
    const step: HistoryStep = {
      kind: 'add',
      ...added,
      segments: readClaim(claim, segments ?? Infinity, report),
      segmentsAt: (claim ?? entry).at,
    }
    const body = readBody(entry, meant, {...reading, report: about(`${named?.name}/${added.name}`, reading.report)})
    bodies.set(
      step,
      body && {...body, ...layMeasures(measures, body), labels: {...labels, ...body.labels}, goal: body.goal ?? goal},
    )
    return [step]
  })
  if (!named || segments === undefined) return []

  const capable = runtimeNames(({accepts}) => accepts.scripts)
  const own = field(root, 'runtime')
  const runtime = reading.forcedRuntime ?? (own ? oneOf(own, capable) : reading.settings.runtime)
  if (runtime && !capable.includes(runtime)) {
    report({
      code: 'schema',
      at: named.at,
      message: `The ${runtime} runtime has no namespaces of this kind.`,
      hint: `Set "runtime" to ${listOf(capable, 'or')}.`,
    })
  }
  if (!runtime || !capable.includes(runtime)) return []
  const unit = textOf(field(root, 'unit')) || reading.settings.unit
  const unitAt = field(root, 'unit')?.at
  const description = textOf(field(root, 'description')) ?? ''
  const defaults = readParams(field(root, 'defaults'), report)
  return [
    withMembers(
      {kind: 'namespace', ...named, description, runtime, unit, unitAt, salt: named.name, segments, defaults, history},
      bodies,
      report,
    ),
  ]
}
