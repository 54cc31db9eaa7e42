import type {Problem} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import type {Experiment, Namespace} from '../../../core/model/project.js'
import {namespacesOf} from '../../../core/model/queries.js'
import type {DrawFacts} from '../../../core/planout/analysis/script-facts.js'
import {SALT_ARGUMENTS} from '../../../core/planout/draws.js'
import {argument} from '../../../core/planout/nodes.js'
import {operatorTable} from '../../../core/planout/operators.js'
import {RUNTIMES} from '../../../core/runtimes/index.js'
import {defaultSalt, gateOf} from '../../../core/runtimes/scripts.js'
import {drawFaults} from '../../../project/soundness/certain-faults.js'
import {type Check, forEachExperiment, forEachScript} from '../../../project/soundness/check.js'
import {inferExperiment} from '../inference/experiment.js'
import {type PortabilityNote, portabilityNotes} from '../portability/dialect.js'
import {DIALECTS} from '../portability/index.js'
import {ASCII_ONLY, isAscii} from '../portability/python.js'

const warning = (note: PortabilityNote): Problem => ({code: 'not-portable', ...note})

const inScripts = forEachScript((experiment, {facts}, project) => {
  const dialect = DIALECTS[experiment.runtime]
  if (!dialect) return []
  const refused = new Set(
    facts.draws.filter((draw) => drawFaults(draw, experiment).length > 0).map(({node}) => node.at),
  )
  return portabilityNotes(inferExperiment(experiment, project), dialect, operatorTable(project.operators))
    .filter(({at}) => !refused.has(at))
    .map(warning)
})

function inExperimentSalt({runtime, salt, saltIsName, at}: Experiment): PortabilityNote[] {
  const dialect = DIALECTS[runtime]
  if (!dialect) return []
  if (dialect.asciiOnly && !isAscii(salt)) {
    const hint = `The salt is ${quote(salt)}. Give the experiment a "salt" in ASCII, here and in production.`
    return [{at, message: `In ${dialect.system}, ${ASCII_ONLY}`, hint}]
  }
  const dashed = salt.replace(/\s+/g, '-')
  if (!dialect.dashesNames || !saltIsName || dashed === salt) return []
  const message = `In ${dialect.system}, an Experiment of this name has the salt ${quote(dashed)}, but here the salt is ${quote(salt)}.`
  return [{at, message, hint: `Write "salt: ${dashed}" to match it, or "salt: ${salt}" if production sets that salt.`}]
}

function inDefaultSalt(draw: DrawFacts, experiment: Experiment): PortabilityNote[] {
  const dialect = DIALECTS[experiment.runtime]
  const [system, salt, {at}] = [dialect?.system, defaultSalt(draw, RUNTIMES[experiment.runtime]), draw.node]
  if (!system || salt === undefined || SALT_ARGUMENTS.some((name) => argument(draw.node, name))) return []
  if (dialect?.asciiOnly && !isAscii(salt))
    return [{at, message: `In ${system}, ${ASCII_ONLY}`, hint: `Its name is its salt: spell ${quote(salt)} in ASCII.`}]
  if (draw.variable !== undefined || draw.lastAssigned.length === 1) return []
  const message = `In ${system}, this draw's salt is the name that was assigned last, which depends on the user's path. Here it is always ${quote(salt)}.`
  return [{at, message, hint: 'Give it a "salt".'}]
}

const inSalts = forEachExperiment((experiment, {facts: {draws}}) => {
  const honoursChange = RUNTIMES[experiment.runtime].honoursExperimentSalt
  const usesSalt = draws.some(
    (draw) => !argument(draw.node, 'full_salt') && (draw.experimentSalt === null || !honoursChange),
  )
  return [
    ...(usesSalt ? inExperimentSalt(experiment) : []),
    ...draws.flatMap((draw) => inDefaultSalt(draw, experiment)),
  ].map(warning)
})

const inGates = forEachExperiment((experiment) => {
  const {runtime, trafficAt: at, status} = experiment
  if (status === 'completed' || (gateOf(experiment)?.runtime ?? runtime) === runtime) return []
  const message = `${RUNTIMES[runtime].system.split(',')[0]} has no "traffic", and enrols everyone. Here the gate has PlanOut's hash.`
  return [warning({at: at!, message, hint: 'It holds only where "experiment serve" or the SDK assigns your users.'})]
})

function inHistory({name, runtime, history}: Namespace): Problem[] {
  const style = RUNTIMES[runtime].namespaces
  return history.flatMap((step, i) => {
    const returns = history.slice(0, i).some((earlier) => earlier.kind === 'remove' && earlier.name === step.name)
    const [message, hint] =
      step.kind === 'remove'
        ? [style?.removalWarning, 'Keep the member, with a script that sets the defaults.']
        : [returns ? style?.returnWarning : undefined, 'Give it a new name.']
    return message ? [{...warning({at: step.at, message, hint}), subject: name}] : []
  })
}

/** Production is known to do with each script, salt and history what is simulated. */
export const notPortable: Check = (subject) => [
  ...inScripts(subject),
  ...inSalts(subject),
  ...inGates(subject),
  ...namespacesOf(subject.project).flatMap(inHistory),
]
