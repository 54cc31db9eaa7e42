import {inPlace, UserError} from '../../core/base/errors.js'
import {suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import {guessValue, type Supplied, suppliedText, Written} from '../../core/base/written.js'
import {overridable} from '../../core/engine/experiment.js'
import type {Project} from '../../core/model/project.js'
import {allExperiments, namespacesOf} from '../../core/model/queries.js'
import {VARIANT} from '../../core/planout/lowering.js'
import type {Value} from '../../core/planout/values.js'
import {controlValue} from '../../project/formats/controls.js'

/** Types the overrides, and refuses one that would change nothing. */
export function readOverrides(project: Project, supplied: Readonly<Record<string, Supplied>>): Map<string, Value> {
  const experiments = allExperiments(project)
  const read = (name: string, given: Supplied): Value => {
    const text = suppliedText(given) ?? ''
    const control = project.controls.find((each) => each.name === name)
    if (control) return controlValue(control.type, text, project.settings.sets)
    const reached = experiments.filter((experiment) => overridable(experiment, project).includes(name))
    const defaults = namespacesOf(project).flatMap((namespace) => Object.keys(namespace.defaults))
    if (reached.length === 0 && !defaults.includes(name)) {
      if (project.flags && [VARIANT, 'value', ...project.flags.map((flag) => flag.name)].includes(name))
        throw new UserError('a flag cannot be overridden.', 'Give the user the attributes that it tests, with --set.')
      const known = [
        ...project.controls.map((each) => each.name),
        ...experiments.flatMap((each) => overridable(each, project)),
        ...defaults,
      ]
      throw new UserError('no control, param or input has this name.', suggest(name, new Set(known)))
    }
    if (name === VARIANT && reached.length > 0 && reached.every(({design}) => design.kind === 'variants')) {
      const names = reached.flatMap(({design}) =>
        design.kind === 'variants' ? design.variants.map((variant) => variant.name) : [],
      )
      if (!names.includes(text))
        throw new UserError(`there is no variant ${quote(text)}.`, suggest(text, new Set(names)))
      return text
    }
    return given instanceof Written ? guessValue(text) : given
  }
  return new Map(
    Object.entries(supplied).map(([name, given]) => [
      name,
      inPlace(`The override ${quote(name)}`, () => read(name, given)),
    ]),
  )
}
