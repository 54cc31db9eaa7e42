import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import {admits} from '../../paths/possible.js'
import type {Visit} from '../../paths/walk.js'
import {findExample} from '../../paths/witness.js'
import type {Advisor} from '../study.js'
import {isProvided, lineOf, nullChecked} from './reading.js'

function findsNothing({path: {variables, known}, term}: Visit, name: string): boolean {
  return !variables.has(name) && admits(known.valuesOf(term!), null)
}

function happens({path: {known, merged}}: Visit): boolean {
  return !merged && findExample(known, [...known.shown.keys()], () => true) === true
}

/** A variable is set before it is read, on every path. */
export const unsetVariable: Advisor = ({experiment, script, facts, reads, assignments, project, follow}) =>
  facts.variables
    .filter((name) => facts.inputs.has(name) && !isProvided(name, experiment, project))
    .flatMap((name): Problem[] => {
      const guarded = nullChecked(script)
      const first = assignments.find((node) => node.name === name)!
      for (const read of reads.filter((each) => each.name === name && !guarded.has(each))) {
        const visits = follow().visitsTo(read)
        if (!visits.some((visit) => findsNothing(visit, name))) continue
        if (read.at.start < first.at.end && visits.every(({path}) => !path.variables.has(name))) {
          const message = `${quote(name)} is read before line ${lineOf(first)} sets it, so here it is null for everyone, unless the app passes it in.`
          const hint = `Set it first. If it is an input, declare it under "attributes" or write "${name} ?? DEFAULT".`
          return [{code: 'unset-variable', at: read.at, message, hint}]
        }
        const likely = follow({synthetic: true}).visitsTo(read)
        if (!likely.some((visit) => findsNothing(visit, name) && happens(visit))) continue
        const message = `${quote(name)} is null here for the users who skip the branch that sets it, on line ${lineOf(first)}.`
        const hint = `Give it a default before the branch, or write "${name} ?? DEFAULT".`
        return [{code: 'unset-variable', at: read.at, message, hint}]
      }
      return []
    })
