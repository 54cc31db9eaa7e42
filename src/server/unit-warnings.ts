import type {Context} from '../core/engine/context.js'
import {allExperiments} from '../core/model/queries.js'
import {lower} from '../core/runtimes/scripts.js'
import {unsuppliedInputs} from '../preflight/assign/input-notes.js'
import {perSnapshot, type Snapshot} from './snapshot.js'

/** For each input that a script hashes and the user's ID does not fill, what to say when it is absent. */
const warningsByUnit = perSnapshot(({project, assigner: {contexts}}) => {
  const units = new Set(
    allExperiments(project).flatMap((experiment) =>
      lower(experiment, project.operators).facts.unitInputs.filter(
        (name) => name !== experiment.unit && contexts.names.includes(name),
      ),
    ),
  )
  return [...units].map((unit) => {
    const others = contexts.names.filter((name) => name !== unit)
    return {unit, warnings: unsuppliedInputs(project, others)}
  })
})

/** Warns of scripts that hash null for a user with this context, and so give all such users one arm. */
export function unitWarnings(snapshot: Snapshot, context: Context): string[] {
  return warningsByUnit(snapshot).flatMap(({unit, warnings}) => (context.has(unit) ? [] : warnings))
}
