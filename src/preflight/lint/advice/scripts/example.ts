import {listOf} from '../../../../core/base/words.js'
import {describeValue} from '../../../../core/planout/values.js'
import {ANY_TEXT, type Example} from '../../paths/witness.js'
import type {Study} from '../study.js'

/** Such as `users with orders = 0`. Undefined where the example marks nobody out. */
export function usersIn(example: Example, {facts}: Study): string | undefined {
  const traits = example.map(([term, value]) => {
    if (term.kind === 'input')
      return value === ANY_TEXT ? `text for ${term.name}` : `${term.name} = ${describeValue(value)}`
    const draw = facts.draws.find(({node}) => term.kind === 'draw' && node === term.node)!
    return draw.direct ? `${draw.variable} = ${describeValue(value)}` : `${describeValue(value)} from ${draw.node.op}`
  })
  return traits.length > 0 ? `users with ${listOf(traits)}` : undefined
}
