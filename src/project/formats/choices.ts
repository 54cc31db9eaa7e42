import type {Report} from '../../core/base/problem.js'
import {plural} from '../../core/base/words.js'
import type {Factor, HistoryStep, Namespace} from '../../core/model/project.js'
import {CHOICES_SEGMENTS} from '../../core/runtimes/choices.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {field, itemsOf, type Located, numberOf, textOf} from '../source/located.js'
import {type Body, plainBody} from './experiment.js'
import {withMembers} from './namespace.js'
import {checkWeights} from './shared/designs.js'
import {about, labelsOf, nameOf, type Reading} from './shared/reading.js'
import {choicesSchema} from './shared/schemas.js'
import {headOf, validate} from './shared/validate.js'
import {readValue} from './shared/values.js'

/** Segment `s` is bit `s mod 8`, from the low end, of byte `s div 8`. */
function readSegments(node: Located | undefined, report: Report): number[] {
  const hex = textOf(node) ?? ''
  if (!/^[\da-f]{32}$/i.test(hex)) {
    if (node) report({code: 'schema', at: headOf(node), message: '"segments" must be 16 bytes in hex: 32 digits.'})
    return []
  }
  const bytes = Buffer.from(hex, 'hex')
  return Array.from({length: CHOICES_SEGMENTS}, (_, segment) => segment).filter(
    (segment) => (bytes[segment >> 3]! >> (segment & 7)) & 1,
  )
}

export function segmentMask(segments: number[]): string {
  const bytes = Buffer.alloc(CHOICES_SEGMENTS / 8)
  for (const segment of segments) bytes[segment >> 3]! |= 1 << (segment & 7)
  return bytes.toString('hex')
}

function readParam(node: Located, report: Report): Factor[] {
  const named = nameOf(field(node, 'name'))
  const [choices, written] = [field(field(node, 'values'), 'choices'), field(field(node, 'values'), 'weights')]
  if (!named || choices?.kind !== 'list') return []
  const levels = choices.items.map((item) => readValue('', item, report))
  const weights = itemsOf(written).map((item) => numberOf(item) ?? 1)
  if (weights.length === 0)
    return checkWeights(
      levels.map(() => 1),
      headOf(choices),
      report,
    )
      ? [{...named, levels}]
      : []
  if (weights.length === levels.length)
    return checkWeights(weights, headOf(written!), report) ? [{...named, levels, weights}] : []
  report({
    code: 'bad-weights',
    at: headOf(written!),
    message: `There are ${plural(levels.length, 'choice')} but ${plural(weights.length, 'weight')}.`,
  })
  return []
}

/** A namespace as Nordstrom's choices writes it. */
export function readChoices(root: Located, reading: Reading): Namespace[] {
  const named = nameOf(field(root, 'name'))
  const report = about(named?.name ?? '', reading.report)
  validate(root, choicesSchema, report)
  const bodies = new Map<HistoryStep, Body>()
  for (const entry of itemsOf(field(root, 'experiments'))) {
    const member = nameOf(field(entry, 'name'))
    if (!member) continue
    const claim = field(entry, 'segments')
    const factors = itemsOf(field(entry, 'params')).flatMap((param) => readParam(param, report))
    const body = {
      ...plainBody({kind: 'factors', at: member.at, factors}, 'choices', entry.at),
      labels: labelsOf(field(entry, 'labels')),
    }
    bodies.set({kind: 'add', ...member, segments: readSegments(claim, report), segmentsAt: (claim ?? entry).at}, body)
  }
  if (!named) return []

  const runtime = reading.forcedRuntime ?? 'choices'
  if (!RUNTIMES[runtime].namespaces) {
    report({code: 'schema', at: named.at, message: `The ${runtime} runtime has no namespaces.`})
    return []
  }
  // The global salt belongs to choices alone; moved to PlanOut, a namespace is salted by its name.
  const salt = RUNTIMES[runtime].accepts.scripts
    ? named.name
    : `${textOf(field(root, 'salt')) ?? 'choices'}.${named.name}`
  const space = {
    ...named,
    description: '',
    runtime,
    unit: reading.settings.unit,
    salt,
    segments: CHOICES_SEGMENTS,
    defaults: {},
  }
  return [withMembers({kind: 'namespace', ...space, history: [...bodies.keys()]}, bodies, report)]
}
