import type {Problem} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import type {Advisor} from '../study.js'
import {enrols} from './context.js'

/** No live experiment sets a param that has a control's name. */
export const paramConflict: Advisor = ({experiment, assignments, project: {controls}}) => {
  const {design} = experiment
  const whereSet = (name: string): Span | undefined => {
    if (design.kind === 'variants') return design.variants.find(({params}) => Object.hasOwn(params, name))?.at
    return assignments.find((node) => node.name === name)?.at
  }
  return (enrols(experiment) ? controls : []).flatMap(({name}): Problem[] => {
    const at = whereSet(name)
    if (!at) return []
    const message = `${quote(name)} is also a control, which an experiment does not set. An app that reads the control gets the same value whatever the user's arm.`
    const hint = `Give the param a name of its own, and have the app read it from ${quote(experiment.name)}.`
    return [{code: 'param-conflict', at, message, hint}]
  })
}
