import {setImmediate} from 'node:timers/promises'
import {deserialize, serialize} from 'node:v8'
import {Assigner, type Labels} from '../../core/engine/assign.js'
import {Block} from '../../core/engine/bulk/block.js'
import {Evaluator} from '../../core/engine/evaluator.js'
import type {CustomOperators} from '../../core/model/operator.js'
import type {Project} from '../../core/model/project.js'
import {projectLabels} from '../../project/identity/hashes.js'

/** A project on its way between processes, in pieces that are quick to take in. */
export interface Parcel {
  rest: Project
  experiments: Buffer[]
  labels: Labels
}

const PIECE = 50

export function pack(project: Project): Parcel {
  const experiments = Array.from({length: Math.ceil(project.experiments.length / PIECE)}, (_, i) =>
    serialize(project.experiments.slice(i * PIECE, (i + 1) * PIECE)),
  )
  return {rest: {...project, experiments: [], tests: [], operators: {}}, experiments, labels: projectLabels(project)}
}

/** Compiles the project piece by piece, and lets requests through in between. */
export async function unpack({rest, experiments, labels}: Parcel, operators: CustomOperators): Promise<Assigner> {
  const project: Project = {...rest, operators}
  const evaluator = new Evaluator(project, new Block(1), {withoutFlags: true})
  for (const piece of experiments) {
    await setImmediate()
    for (const entry of deserialize(piece) as Project['experiments']) {
      project.experiments.push(entry)
      evaluator.add(entry)
    }
  }
  return new Assigner(evaluator, labels)
}
