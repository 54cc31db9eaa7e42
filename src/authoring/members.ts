// What `new namespace/member` writes.
import path from 'node:path'
import {UserError} from '../core/base/errors.js'
import type {JsonMap} from '../core/base/json-value.js'
import {formatCount, plural, quote} from '../core/base/words.js'
import type {HistoryStep, Namespace, Project} from '../core/model/project.js'
import {allocate} from '../core/runtimes/allocation.js'
import {CHOICES_SEGMENTS} from '../core/runtimes/choices.js'
import {RUNTIMES} from '../core/runtimes/index.js'
import {segmentMask} from '../project/formats/choices.js'
import {appendItem} from './edit.js'
import {revise, type Revision} from './revision.js'
import {type NewExperiment, schemaHeader} from './scaffold.js'
import {inlineYaml} from './yaml-text.js'

const USUAL_SEGMENTS = 100

export interface NewMember extends NewExperiment {
  /** Its name inside the namespace. */
  name: string
  segments: number
}

function freeSegments(size: number, space: Namespace | undefined): number[] {
  const held = new Set(space?.members.flatMap(({segments}) => segments))
  return Array.from({length: size}, (_, segment) => segment).filter((segment) => !held.has(segment))
}

/** A count, or the very segments where production could draw others from that count. */
function claim({name, segments}: NewMember, space: Namespace | undefined): number | number[] {
  if (!space?.history.some(({kind}) => kind === 'remove')) return segments
  const runtime = RUNTIMES[space.runtime]
  if (!runtime.namespaces?.unstableAfterRelease) return segments
  const step: HistoryStep = {kind: 'add', name, at: space.at, segments, segmentsAt: space.at}
  return allocate(space, [...space.history, step], runtime, () => {}).get(step)!
}

function draftEntry(member: NewMember, space: Namespace | undefined): JsonMap {
  const {name, variants, factors = [], description, goal} = member
  return {
    add: name,
    ...(description && {description}),
    segments: claim(member, space),
    status: 'draft',
    ...(goal && {goal}),
    ...(factors.length > 0
      ? {factors: Object.fromEntries(factors.map((factor) => [factor.name, factor.levels]))}
      : {variants: variants.map((variant) => ({name: variant, params: {}}))}),
  }
}

function choicesEntry({name, segments, variants, factors = [], description, goal}: NewMember, free: number[]): JsonMap {
  if (description || goal)
    throw new UserError('A choices namespace has no place for a goal or a description.', 'Leave them out.')
  const params = factors.length > 0 ? factors : [{name: 'variant', levels: variants}]
  return {
    name,
    segments: segmentMask(free.slice(0, segments)),
    // To choices, every value is text.
    params: params.map((param) => ({name: param.name, values: {choices: param.levels.map(String)}})),
  }
}

/** The namespace's file with the member in it, and how many segments the namespace has. `project` is as declared, in no environment. */
export async function withMember(
  project: Project,
  namespace: string,
  space: Namespace | undefined,
  member: NewMember,
): Promise<{revision: Revision; size: number; isLive: boolean}> {
  const runtime = space?.runtime ?? project.settings.runtime
  if (!RUNTIMES[runtime].namespaces)
    throw new UserError(
      `The ${runtime} runtime has no namespaces.`,
      'Add an experiment of its own, with no "/" in its name.',
    )
  const isChoices = runtime === 'choices'
  const size = space?.segments ?? (isChoices ? CHOICES_SEGMENTS : USUAL_SEGMENTS)
  const free = freeSegments(size, space)
  if (member.segments > free.length) {
    throw new UserError(
      `${quote(member.name)} asks for ${plural(member.segments, 'segment')}, but ${quote(namespace)} has ${formatCount(free.length)} of ${formatCount(size)} free.`,
      `Ask for fewer, or ${isChoices ? 'delete' : 'archive'} a finished member first.`,
    )
  }
  const [key, entry] = isChoices ? ['experiments', choicesEntry(member, free)] : ['history', draftEntry(member, space)]
  const facts = {size, isLive: isChoices}
  if (space) return {...facts, revision: await revise(space.at.file.path, [(file) => appendItem(file, key, entry)])}
  const file = path.join(project.root, 'experiments', `${namespace}.${isChoices ? 'json' : 'yaml'}`)
  const head = `${schemaHeader(project.root, 'namespace')}namespace: ${inlineYaml(namespace)}\nsegments: ${size}\n`
  const text = isChoices
    ? `${JSON.stringify({name: namespace, experiments: [entry]}, null, 2)}\n`
    : appendItem({path: file, text: head}, key, entry)
  return {...facts, revision: [file, Buffer.from(text)]}
}
