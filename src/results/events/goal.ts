import {layMeasures} from '../../core/model/measures.js'
import type {Experiment, Project} from '../../core/model/project.js'

/** A goal names an event, or else a metric, whose event it then is. */
export function goalEvent(experiment: Experiment, {settings}: Project): string | undefined {
  const {goal} = experiment
  return layMeasures(settings, experiment).metrics.find(({name}) => name === goal)?.event ?? goal
}
