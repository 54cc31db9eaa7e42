import type {AttributeType} from '../../../core/model/expression.js'
import type {Experiment, Project} from '../../../core/model/project.js'
import {USER_ID} from '../../../core/model/queries.js'
import {operatorTable} from '../../../core/planout/operators.js'
import {lower} from '../../../core/runtimes/scripts.js'
import {infer, type Inference} from './inference.js'
import {ANY_NUMBER, type Shape, shape} from './shapes.js'

const ID = shape('id', {range: ANY_NUMBER})

const ATTRIBUTE_SHAPES: Record<AttributeType, Shape> = {
  string: shape('text'),
  version: shape('text'),
  date: shape('text'),
  bool: shape('boolean', {range: [0, 1]}),
  int: shape('integer', {range: ANY_NUMBER}),
  float: shape('float', {range: ANY_NUMBER}),
}

/** What each node of an experiment's script may hold, given the project's unit and attributes. */
export function inferExperiment(experiment: Experiment, {settings, operators}: Project): Inference {
  return infer(lower(experiment, operators).script, operatorTable(operators), (name) => {
    if (name === settings.unit || name === experiment.unit || name === USER_ID) return ID
    const type = settings.attributes.get(name)?.type
    return type && ATTRIBUTE_SHAPES[type]
  })
}
