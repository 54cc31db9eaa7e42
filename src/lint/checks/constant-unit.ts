import {argument} from '../../planout/nodes.js'
import {describeValue} from '../../planout/values.js'
import {forEachScript} from '../check.js'

/** A draw's unit differs between users; otherwise they all get one outcome. */
export const constantUnit = forEachScript(({unit}, {facts}) =>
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
