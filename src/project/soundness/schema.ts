import type {Problem} from '../../core/base/problem.js'
import {listOf, quote} from '../../core/base/words.js'
import {EXPERIMENT_SALT} from '../../core/planout/analysis/script-facts.js'
import {runtimeNames, RUNTIMES} from '../../core/runtimes/index.js'
import {forEachExperiment} from './check.js'

/** A design fits its runtime, and `control` and `winner` fit the design. The rest of a file's shape is checked as it is read. */
export const schema = forEachExperiment((experiment) => {
  const {design, runtime, format} = experiment
  const {accepts} = RUNTIMES[runtime]
  const isVariants = design.kind === 'variants'
  const problems: Problem[] = []
  if (format !== 'choices' && !(isVariants ? accepts.variants : accepts.scripts)) {
    const able = runtimeNames((other) => (isVariants ? other.accepts.variants : other.accepts.scripts))
    const message = `The ${runtime} runtime cannot run ${design.kind === 'script' ? 'a script' : quote(design.kind)}.`
    problems.push({code: 'schema', at: design.at, message, hint: `That needs ${listOf(able, 'or')}.`})
  }
  for (const {name, at} of design.kind === 'factors' ? design.factors : []) {
    if (name !== experiment.unit && name !== EXPERIMENT_SALT) continue
    problems.push({
      code: 'schema',
      at,
      message: `A factor cannot be named ${quote(name)}: it would change what later factors hash.`,
    })
  }
  for (const role of ['control', 'winner'] as const) {
    const arm = experiment[role]
    if (!arm || (typeof arm.value === 'string') === isVariants) continue
    const shape = isVariants ? "a variant's name" : 'a map of params, such as {color: blue}'
    problems.push({code: 'schema', at: arm.at, message: `Here ${quote(role)} must be ${shape}.`})
  }
  return problems
})
