import {SourceError} from '../../core/base/errors.js'
import {Written} from '../../core/base/written.js'
import type {Assignment} from '../../core/engine/assign.js'
import type {Primitive} from '../../core/model/expression.js'
import type {Project} from '../../core/model/project.js'
import {allExperiments} from '../../core/model/queries.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {assignerFor} from '../assign/assigner.js'
import {asWritten, combinations, scriptInputs, type Typed} from './contexts.js'
import {entryOf, type Goal} from './goals.js'
import type {Hit, Target} from './scanner.js'

export function gets(project: Project, experiments: Assignment['experiments'], {experiment, variant}: Goal): boolean {
  const {kind, name} = entryOf(project, experiment)
  const got = experiments[name]!
  const served = got.variant ?? got.winner
  const inIt = kind !== 'namespace' || `${name}/${got.experiment}` === experiment.name
  return inIt && served !== undefined && cellKey(served) === cellKey(variant)
}

/**
 * Checks a hit against the whole project, as `assign --set` would, and gives its context if it stands.
 * Where another experiment's script fails for want of an input, the context gains one.
 */
export function confirmer(project: Project, target: Target): (hit: Hit) => Record<string, Primitive> | undefined {
  const assigner = assignerFor(project)
  const reader = assigner.contexts
  let extras: Typed[] | undefined

  const stands = ({user, variant}: Hit, typed: Typed): boolean => {
    const result = assigner.assign({id: user, context: reader.read(asWritten(typed))})
    const own = target.experiment
      ? gets(project, result.experiments, {experiment: target.experiment, variant: variant!})
      : result.rules.includes(target.rule!.name)
    return own && target.others.every((other) => gets(project, result.experiments, other))
  }
  // A number or a boolean is shown as one only if it is spelt as it was tried.
  const shown = (typed: Typed): Record<string, Primitive> =>
    Object.fromEntries(
      Object.entries(typed).map(([name, text]) => {
        const value = reader.value(name, new Written(text))
        return [
          name,
          (typeof value === 'number' || typeof value === 'boolean') && String(value) === text ? value : text,
        ]
      }),
    )

  return (hit) => {
    let fault: SourceError | undefined
    for (let tried = -1; tried < (extras?.length ?? 0); tried++) {
      const typed = {...extras?.[tried], ...hit.typed}
      try {
        return stands(hit, typed) ? shown(typed) : undefined
      } catch (error) {
        if (!(error instanceof SourceError)) throw error
        fault ??= error
        const live = allExperiments(project).filter(({status}) => status === 'live')
        extras ??= combinations(scriptInputs(live, project, reader).options)
      }
    }
    throw fault!
  }
}
