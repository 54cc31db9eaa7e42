import type {Experiment} from '../../../../core/model/project.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import type {Ending} from '../../paths/paths.js'
import {type Possible, union} from '../../paths/possible.js'
import type {Study} from '../study.js'

export function enrols({status, traffic}: Experiment): boolean {
  return status === 'live' && traffic > 0
}

/** A variable that the script reads may be a step on the way, and one that it does not is meant for the app. */
export function namesRead({reads}: Study): Set<string> {
  return new Set(reads.map(({name}) => name))
}

/** What a variable can hold, at those of the endings that set it. */
export function valuesIn(endings: Ending[], name: string): Possible {
  return union(endings.flatMap(({variables}) => variables.get(name)?.values ?? []))
}

/** The variables whose value, at any of the endings, depends on the draw. */
export function following(endings: Ending[], draw: ScriptNode): string[] {
  const names = endings.flatMap(({variables}) =>
    [...variables].flatMap(([name, {dependsOn}]) => (dependsOn.draws.some((each) => each === draw) ? [name] : [])),
  )
  return [...new Set(names)]
}
