import type {Problem} from '../../../../core/base/problem.js'
import type {Expression} from '../../../../core/model/expression.js'
import type {Attribute, Rule} from '../../../../core/model/project.js'
import {partsOf} from '../../../../core/rules/walk.js'
import type {Check} from '../../../../project/soundness/check.js'
import {callsIn, numberIn, type Owner, ownersIn} from './targeting.js'

function canBeZero({choices, range}: Attribute): boolean {
  return choices ? choices.some(({value}) => value === 0) : range?.min === 0
}

const divisorsIn = (when: Expression | undefined): Expression[] =>
  callsIn(when, '/', 'mod').flatMap(({args}) => args.slice(1))

function tests({when}: Owner, attribute: string): boolean {
  const divisors = divisorsIn(when)
  const isTest = (part: Expression): boolean =>
    part.kind === 'attribute' && part.name === attribute && !divisors.includes(part)
  return when !== undefined && partsOf(when).some(isTest)
}

function rivalsOf(owner: Owner, rules: Rule[]): Rule[] {
  return 'config' in owner ? rules.filter(({config}) => [...owner.config.keys()].some((key) => config.has(key))) : []
}

/**
 * Dividing by zero is unknown, so a test that does it is not true. Any other test of the divisor counts as a guard,
 * also one in another rule for the same control.
 */
export const zeroDivisors: Check = ({project}) =>
  ownersIn(project).flatMap((owner) =>
    divisorsIn(owner.when).flatMap((divisor): Problem[] => {
      const found = (message: string, hint: string): Problem[] => [
        {code: 'bad-value', at: divisor.at, message, hint, subject: owner.name},
      ]
      if (numberIn(divisor) === 0)
        return found(
          'Dividing by 0 is unknown, so no user passes a test of this, or its opposite.',
          'Divide by another number.',
        )
      if (divisor.kind !== 'attribute') return []
      const declared = project.settings.attributes.get(divisor.name)!
      if (declared.type !== 'int' || !canBeZero(declared)) return []
      if ([owner, ...rivalsOf(owner, project.rules)].some((each) => tests(each, divisor.name))) return []
      return found(
        `For users with ${divisor.name} = 0 this divides by zero, so they pass neither the test nor its opposite.`,
        `Say what they get: join (> ${divisor.name} 0) to it with "and", or (= ${divisor.name} 0) with "or".`,
      )
    }),
  )
