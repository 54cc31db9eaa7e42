import {setImmediate} from 'node:timers/promises'
import {deserialize, serialize} from 'node:v8'
import {type ConfigHash, hashProject} from '../identity/hashes.js'
import type {CustomOperators} from '../model/operator.js'
import type {Project} from '../model/project.js'
import {allExperiments} from '../model/queries.js'
import {lower} from '../runtimes/scripts.js'

/** A project on its way between processes, in pieces that are quick to take in. */
export interface Parcel {
  rest: Project
  experiments: Buffer[]
  hashes: ConfigHash[]
}

const PIECE = 100

export function pack(project: Project): Parcel {
  const experiments = Array.from({length: Math.ceil(project.experiments.length / PIECE)}, (_, i) =>
    serialize(project.experiments.slice(i * PIECE, (i + 1) * PIECE)),
  )
  return {rest: {...project, experiments: [], tests: [], operators: {}}, experiments, hashes: hashProject(project)}
}

/** Lets requests through between the pieces. */
export async function unpack({rest, experiments, hashes}: Parcel, operators: CustomOperators): Promise<Project> {
  // Hashes are remembered for each project. Those that came along go in while it is empty, since a long list's are slow.
  const project: Project = {...rest, controls: [], rules: [], operators}
  const remembered = hashProject(project)
  for (const hash of hashes) remembered.push(hash)
  Object.assign(project, {controls: rest.controls, rules: rest.rules})
  for (const piece of experiments) {
    const entries = deserialize(piece) as Project['experiments']
    for (const experiment of allExperiments({...project, experiments: entries})) lower(experiment, operators)
    project.experiments.push(...entries)
    await setImmediate()
  }
  return project
}
