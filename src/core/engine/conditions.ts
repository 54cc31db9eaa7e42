import {UserError} from '../base/errors.js'
import type {AttributeType, Primitive} from '../model/expression.js'
import type {Project} from '../model/project.js'
import {USER_ID} from '../model/queries.js'
import {asText, type Value} from '../planout/values.js'
import {comparable} from '../rules/attributes.js'
import {compileExpression, type Users} from '../rules/functions.js'
import {listHas} from '../rules/user-list.js'
import {TextHash} from '../runtimes/hashing/text-hash.js'
import {planout} from '../runtimes/planout.js'
import type {Inputs} from './inputs.js'

/** Values are checked on the way in; one can still misfit where a diff's two sides declare different types. */
function asType(type: AttributeType, value: Value | undefined): Primitive | undefined {
  if (value === undefined || value === null) return undefined
  if (typeof value === 'string' ? type === 'string' : typeof value === 'number' && (type === 'float' || type === 'int'))
    return value as Primitive
  try {
    return comparable(type, asText(value) ?? JSON.stringify(value))
  } catch (error) {
    if (error instanceof UserError) return undefined
    throw error
  }
}

export function sampleGroupPrefix(group: string): string {
  return `${group}.`
}

/** Answers an expression's questions from the current block. */
export function blockUsers(inputs: Inputs, {lists}: Pick<Project, 'lists'>): Users {
  const {block} = inputs
  const users: Users = {
    attribute({name, type}) {
      if (name === USER_ID) return (row) => block.id(row)
      const [input, value] = [block.input(name), inputs.value(name)]
      if (type === 'string' || type === 'bool' || type === 'version') return (row) => asType(type, value(row))
      return (row) => input.column?.numbers?.[row] ?? asType(type, value(row))
    },
    sample(group, id) {
      const prefix = sampleGroupPrefix(group)
      const value = compileExpression(id, users)
      return (row) => {
        const unit = value(row)
        return unit === undefined ? undefined : new TextHash(planout, prefix, unit).uniform()
      }
    },
    inList(name, id) {
      const list = lists.get(name)!
      const value = compileExpression(id, users)
      return (row) => {
        const unit = value(row)
        return unit === undefined ? undefined : listHas(list, String(unit))
      }
    },
  }
  return block.users(users, inputs, lists)
}
