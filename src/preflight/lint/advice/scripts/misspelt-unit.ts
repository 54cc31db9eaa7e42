import {quote} from '../../../../core/base/words.js'
import type {Advisor} from '../study.js'

/** A script that never reads the project's unit has its own inferred, which hides a slip of letter case. */
export const misspeltUnit: Advisor = ({experiment, namespace, reads, project: {settings, whole}}) => {
  const {unit, unitAt, runtime} = experiment
  // Loose files, a namespace's members and scripts for other runtimes follow their own conventions.
  if (unitAt || !whole || namespace || runtime !== 'planout') return []
  if (settings.attributes.has(unit) || unit === settings.unit) return []
  const read = reads.find(({name}) => name === unit)
  if (!read || unit.toLowerCase() !== settings.unit.toLowerCase()) return []
  const message = `The project's unit is ${quote(settings.unit)}. Where an app passes that to PlanOut, ${quote(unit)} is null, so a draw on it alone gives all users one outcome.`
  const hint = `Write ${settings.unit}, or set "unit: ${unit}" if that is what the app passes.`
  return [{code: 'unset-variable', at: read.at, message, hint}]
}
