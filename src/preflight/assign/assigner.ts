import {Assigner} from '../../core/engine/assign.js'
import {Block} from '../../core/engine/bulk/block.js'
import {Evaluator} from '../../core/engine/evaluator.js'
import type {RunOptions} from '../../core/engine/experiment.js'
import type {Project} from '../../core/model/project.js'
import {projectLabels} from '../../project/identity/hashes.js'

/** A project compiled to assign users, `capacity` at a time. */
export function assignerFor(project: Project, options: RunOptions = {}, capacity = 1): Assigner {
  return new Assigner(new Evaluator(project, new Block(capacity), options), projectLabels(project))
}
