import type {JsonMap} from '../../../../core/base/json-value.js'
import type {Experiment, Namespace, Project} from '../../../../core/model/project.js'
import {namespacesOf} from '../../../../core/model/queries.js'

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
