import type {JsonMap} from '../../../../core/base/json-value.js'
import type {Experiment, Namespace, Project} from '../../../../core/model/project.js'
import {namespacesOf} from '../../../../core/model/queries.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import {nodesOf} from '../../../../core/planout/nodes.js'
import type {Assignment} from '../../paths/path.js'
import type {Ending} from '../../paths/paths.js'
import {type Possible, union} from '../../paths/possible.js'

export function enrols({status, traffic}: Experiment): boolean {
  return status === 'live' && traffic > 0
}

export function namespaceOf(experiment: Experiment, project: Project): Namespace | undefined {
  return namespacesOf(project).find(({members}) => members.some((member) => member === experiment))
}

/** What lies under the experiment's params. */
export function defaultsOf(experiment: Experiment, project: Project): JsonMap {
  return namespaceOf(experiment, project)?.defaults ?? {}
}

/** A variable that the script reads may be a step on the way, and one that it does not is meant for the app. */
export function namesRead(script: ScriptNode): Set<string> {
  return new Set(nodesOf(script).flatMap((node) => (node.kind === 'get' ? [node.name] : [])))
}

export function assignmentsIn(script: ScriptNode): Assignment[] {
  return nodesOf(script).filter((node) => node.kind === 'set')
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
