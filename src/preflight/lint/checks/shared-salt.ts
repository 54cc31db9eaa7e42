import {foldName} from '../../../core/base/columns.js'
import type {Problem} from '../../../core/base/problem.js'
import {placeOf, type Span} from '../../../core/base/span.js'
import {quote} from '../../../core/base/words.js'
import type {Experiment, Project} from '../../../core/model/project.js'
import type {Condition} from '../../../core/planout/analysis/script-facts.js'
import {RUNTIMES} from '../../../core/runtimes/index.js'
import {gateOf, hashedString, lower} from '../../../core/runtimes/scripts.js'
import type {Check} from '../../../project/soundness/check.js'
import {excludeEachOther} from '../../solver/exclusive-branches.js'
import {reasonerFor} from '../../solver/reasoner.js'

interface Hashed {
  string: string
  at: Span
  /** The experiment or namespace that it is in, and the experiment or member. */
  entry: string
  experiment?: Experiment
  conditions: Condition[]
}

function bothReachable(a: Hashed, b: Hashed, project: Project): boolean {
  if (a.experiment === b.experiment) return !excludeEachOther(a.conditions, b.conditions)
  if (a.entry === b.entry && a.experiment && b.experiment) return false
  const [one, other] = [a.experiment?.when, b.experiment?.when]
  return !one || !other || reasonerFor(project).satisfiable(one, other)
}

function hashedStrings(project: Project): Hashed[] {
  return project.experiments.flatMap((entry) => {
    const experiments = (entry.kind === 'namespace' ? entry.members : [entry]).filter(
      ({status}) => status !== 'completed',
    )
    const draws = experiments.flatMap((experiment) =>
      [experiment, gateOf(experiment) ?? []].flat().flatMap((drawing) =>
        lower(drawing, project.operators).facts.draws.flatMap((draw): Hashed[] => {
          const string = hashedString(draw, drawing)
          const {conditions, node} = draw
          return string === undefined ? [] : [{string, at: node.at, entry: entry.name, experiment, conditions}]
        }),
      ),
    )
    if (entry.kind !== 'namespace') return draws
    const string = `${RUNTIMES[entry.runtime].namespaces!.segmentPrefix(entry.salt)}<${entry.unit}>`
    return [{string, at: entry.at, entry: entry.name, conditions: []}, ...draws]
  })
}

/** No user reaches two draws that hash the same string. */
export const sharedSalt: Check = ({project}) => {
  const warned = new Set<Experiment | undefined>()
  const seen = new Map<string, Hashed[]>()
  return hashedStrings(project).flatMap((draw): Problem[] => {
    // `userid` and `user_id` are one ID, spelt two ways.
    const key = draw.string.replace(/<[^<>]*>/g, foldName)
    const earlier = seen.get(key) ?? []
    // Two experiments of one name are a duplicate-name, and that is the mistake.
    const namesake = (other: Hashed): boolean =>
      other.entry === draw.entry &&
      other.experiment?.name === draw.experiment?.name &&
      (other.experiment !== draw.experiment || !draw.experiment)
    const twin = earlier.find((other) => !namesake(other) && bothReachable(other, draw, project))
    seen.set(key, [...earlier, draw])
    // A copied salt ties the gates too, and is still one mistake.
    if (!twin || (draw.at === draw.experiment?.trafficAt && warned.has(draw.experiment))) return []
    warned.add(draw.experiment)
    const message = `This draw hashes ${quote(draw.string)}, as the one at ${placeOf(twin.at)} does, so each user's outcome in one decides the other.`
    return [
      {
        code: 'shared-salt',
        at: draw.at,
        message,
        hint: 'Give one of them another salt, unless they are meant to move together.',
        subject: draw.experiment?.name ?? draw.entry,
      },
    ]
  })
}
