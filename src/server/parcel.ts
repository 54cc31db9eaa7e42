import {setImmediate} from 'node:timers/promises'
import {deserialize, serialize} from 'node:v8'
import {Assigner} from '../core/engine/assign.js'
import {ContextReader} from '../core/engine/context.js'
import {Evaluator, withOnly} from '../core/engine/evaluator.js'
import type {CustomOperators} from '../core/model/operator.js'
import type {Project} from '../core/model/project.js'
import {type ConfigHash, hashProject} from '../project/identity/hashes.js'

/** A project on its way between processes, in pieces that are quick to take in. */
export interface Parcel {
  rest: Project
  experiments: Buffer[]
  hashes: ConfigHash[]
}

const PIECE = 50

export function pack(project: Project): Parcel {
  const experiments = Array.from({length: Math.ceil(project.experiments.length / PIECE)}, (_, i) =>
    serialize(project.experiments.slice(i * PIECE, (i + 1) * PIECE)),
  )
  return {rest: {...project, experiments: [], tests: [], operators: {}}, experiments, hashes: hashProject(project)}
}

/** Compiles the project piece by piece, and lets requests through in between. */
export async function unpack({rest, experiments, hashes}: Parcel, operators: CustomOperators): Promise<Assigner> {
  // Hashes are remembered for each project. Those that came along go in while it is empty, since a long list's are slow.
  const project: Project = {...rest, controls: [], rules: [], operators}
  const remembered = hashProject(project)
  for (const hash of hashes) remembered.push(hash)
  const assigner = new Assigner(Object.assign(project, {controls: rest.controls, rules: rest.rules}))
  const {block, entries} = assigner.evaluator
  for (const piece of experiments) {
    await setImmediate()
    const part = withOnly(project, deserialize(piece) as Project['experiments'])
    entries.push(...new Evaluator(part, block).entries)
    project.experiments.push(...part.experiments)
  }
  return Object.assign(assigner, {contexts: new ContextReader(project)})
}
