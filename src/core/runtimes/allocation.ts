import type {Report} from '../base/problem.js'
import {suggest} from '../base/suggest.js'
import {formatCount, listOf, plural, quote} from '../base/words.js'
import type {HistoryStep} from '../model/project.js'
import {TextHash} from './hashing/text-hash.js'
import type {Runtime} from './runtime.js'

type Addition = HistoryStep & {kind: 'add'}

interface Space {
  name: string
  salt: string
  segments: number
}

/** Replays a namespace's history as the runtime does. Gives the segments of each step that is still active. */
export function allocate(
  space: Space,
  history: HistoryStep[],
  runtime: Runtime,
  report: Report,
): Map<HistoryStep, number[]> {
  const style = runtime.namespaces!
  const active = new Map<string, {step: Addition; segments: number[]}>()
  const owners = new Array<string | undefined>(space.segments)
  let free = Array.from({length: space.segments}, (_, segment) => segment)

  const choose = ({name, segments, segmentsAt: at}: Addition): number[] => {
    if (typeof segments === 'number') {
      const chance = new TextHash(runtime, style.allocationPrefix(space.salt), name)
      if (segments <= free.length) return runtime.draws.sample(free, segments, chance)
      const message = `${quote(name)} asks for ${plural(segments, 'segment')}, but only ${formatCount(free.length)} of ${formatCount(space.segments)} are free, so production would not add it.`
      report({code: 'segment-conflict', at, message, hint: 'Ask for fewer, or remove a finished member first.'})
      return []
    }
    const taken = segments.filter((segment) => owners[segment] !== undefined)
    if (taken.length > 0) {
      const holders = [...new Set(taken.map((segment) => quote(owners[segment]!)))]
      const message = `${quote(name)} claims segment${taken.length > 1 ? 's' : ''} ${listOf(taken.map(String))}, already held by ${listOf(holders)}.`
      report({
        code: 'segment-conflict',
        at,
        message,
        hint: 'A segment belongs to one member at a time. Choose free ones.',
      })
    }
    return segments.filter((segment) => owners[segment] === undefined)
  }

  for (const step of history) {
    const {name, at} = step
    const held = active.get(name)
    if (step.kind === 'add' && held) {
      const message = `${quote(name)} is already active in ${quote(space.name)}.`
      report({
        code: 'duplicate-name',
        at,
        message,
        hint: 'Give it another name, or remove the first one before this line.',
      })
    } else if (step.kind === 'add') {
      const chosen = choose(step)
      for (const segment of chosen) owners[segment] = name
      free = style.take(free, chosen)
      active.set(name, {step, segments: chosen.toSorted((a, b) => a - b)})
    } else if (held) {
      for (const segment of held.segments) owners[segment] = undefined
      free = style.release(free, held.segments)
      active.delete(name)
    } else {
      report({
        code: 'unknown-name',
        at,
        message: `There is no active member ${quote(name)} to remove.`,
        hint: suggest(name, active.keys()),
      })
    }
  }
  return new Map([...active.values()].map(({step, segments}) => [step, segments]))
}
