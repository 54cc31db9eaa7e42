import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import {admits} from '../../paths/possible.js'
import type {Visit} from '../../paths/walk.js'
import {type Example, exampleIn, findExample} from '../../paths/witness.js'
import type {Advisor} from '../study.js'
import {requiredBy} from './deliberate-tests.js'
import {usersIn} from './example.js'
import {isProvided, lineOf, nullChecked, orDefault} from './reading.js'

const MOST_TRAITS = 3

function findsNothing({path: {variables, known}, term}: Visit, name: string): boolean {
  return !variables.has(name) && admits(known.valuesOf(term!), null)
}

/** Users who come one of these ways, if some can be shown to. */
function firstExample(visits: Visit[]): Example | undefined {
  for (const {known, merged} of visits.map(({path}) => path)) {
    const tested = [...known.shown.keys()]
    const example = merged ? undefined : findExample(known, tested, (fixed) => exampleIn(fixed, tested))
    if (example) return example
  }
  return undefined
}

/** A variable is set before it is read, on every path. */
export const unsetVariable: Advisor = (study) => {
  const {experiment, script, nodes, facts, reads, assignments, project, follow} = study
  return facts.variables
    .filter((name) => facts.inputs.has(name) && !isProvided(name, experiment, project))
    .flatMap((name): Problem[] => {
      const guarded = nullChecked(script)
      const first = assignments.find((node) => node.name === name)!
      for (const read of reads.filter((each) => each.name === name && !guarded.has(each))) {
        const visits = follow().visitsTo(read)
        if (!visits.some((visit) => findsNothing(visit, name))) continue
        if (read.at.start < first.at.end && visits.every(({path}) => !path.variables.has(name))) {
          const message = `${quote(name)} is read before it is first set, on line ${lineOf(first)}, so here it is null for everyone, unless the app passes it in.`
          const hint = `Set it first. If it is an input, declare it under "attributes"${orDefault(name, experiment)}`
          return [{code: 'unset-variable', at: read.at, message, hint}]
        }
        if (requiredBy(nodes).includes(read)) continue
        const likely = follow({synthetic: true})
          .visitsTo(read)
          .filter((visit) => findsNothing(visit, name))
        const example = firstExample(likely)
        if (!example) continue
        const who = example.length <= MOST_TRAITS && usersIn(example, study)
        const message = `${quote(name)} is null here for the users who take no branch that sets it${who ? `, such as ${who}` : ''}.`
        const hint = `Give it a default before the branch on line ${lineOf(first)}${orDefault(name, experiment)}`
        return [{code: 'unset-variable', at: read.at, message, hint}]
      }
      return []
    })
}
