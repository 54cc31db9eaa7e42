import type {Problem} from '../../../core/base/problem.js'
import {allExperiments} from '../../../core/model/queries.js'
import {argument} from '../../../core/planout/nodes.js'
import {describeValue} from '../../../core/planout/values.js'
import {partsOf, printExpression} from '../../../core/rules/walk.js'
import {type Check, forEachScript} from '../../../project/soundness/check.js'

const inScripts = forEachScript(({unit}, {facts}) =>
  facts.draws.flatMap(({node, constants}) => {
    if (constants.unit === undefined) return []
    const quoted = typeof constants.unit === 'string' && argument(node, 'unit')!.kind === 'value'
    return {
      code: 'constant-unit',
      at: argument(node, 'unit')!.at,
      message: `The unit is always ${describeValue(constants.unit)}, so every user gets the same outcome.`,
      hint: quoted ? `To read an input, leave out the quotes: unit=${unit}.` : `Use an input, such as unit=${unit}.`,
    } as const
  }),
)

const inSampleGroups: Check = ({project}) =>
  [...project.rules, ...allExperiments(project)].flatMap(({name, when}) =>
    (when ? partsOf(when) : []).flatMap((part): Problem[] => {
      const id = part.kind === 'call' && part.name === 'in-sample-group' ? part.args[2] : undefined
      if (id?.kind !== 'literal') return []
      const message = `The ID is always ${printExpression(id)}, so the sample holds every user or none.`
      return [{code: 'constant-unit', at: id.at, message, hint: 'Write user-id, without quotes.', subject: name}]
    }),
  )

/** A draw's unit differs between users; otherwise they all get one outcome. */
export const constantUnit: Check = (subject) => [...inScripts(subject), ...inSampleGroups(subject)]
