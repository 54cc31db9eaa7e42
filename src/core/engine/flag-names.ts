import {flagInputs} from '../flags/paths.js'
import type {Project} from '../model/project.js'
import {allExperiments} from '../model/queries.js'
import {attributesIn} from '../rules/walk.js'
import {lower} from '../runtimes/scripts.js'

/** The names that flags read, and that nothing else reads or declares. No built-in type applies to them. */
export function namesOnlyForFlags(projects: Project[]): Set<string> {
  const names = new Set(projects.flatMap(({flags = []}) => flags.flatMap(flagInputs)))
  for (const project of names.size > 0 ? projects : []) {
    const experiments = allExperiments(project)
    const taken = [
      ...(project.settings.declared ?? []),
      ...[...project.rules, ...experiments].flatMap(({when}) => (when ? attributesIn(when) : [])),
      ...[...project.experiments, ...experiments].map(({unit}) => unit),
      ...experiments.flatMap((each) => [...lower(each, project.operators).facts.inputs.keys()]),
    ]
    for (const name of taken) names.delete(name)
  }
  return names
}
