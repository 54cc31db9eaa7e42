import {isMap} from '../base/json-value.js'
import type {AttributeType, Expression, Primitive} from '../model/expression.js'
import type {Project} from '../model/project.js'
import {family} from '../rules/attributes.js'
import {RULE_FUNCTIONS, type Signature} from '../rules/functions.js'
import {versionKey} from '../rules/versions.js'
import {type Field, IN_BUNDLE as at} from './field.js'

type Scope = Pick<Project, 'lists' | 'settings'>

/** The types of a call's arguments, as the first letters of their families. */
const ARGUMENTS: Record<Signature, RegExp> = {
  logic: /^b+$/,
  cond: /^b(.)(?:b\1)*\1$/,
  equality: /^(.)\1+$/,
  order: /^([^b])\1$/,
  arithmetic: /^f+$/,
  text: /^ss$/,
  area: /^f+$/,
  sample: /^sf[sf]$/,
  list: /^s[sf]$/,
}

function literal(type: AttributeType, value: Primitive): Expression {
  return {kind: 'literal', at, type, value, text: String(value)}
}

function readCall(field: Field, scope: Scope): Expression {
  const [head = field, ...rest] = field.list((item) => item)
  const name = head.oneOf(RULE_FUNCTIONS)
  const {arity, signature} = RULE_FUNCTIONS.get(name)!
  const args = rest.map((arg) => readExpression(arg, scope))
  const types = args.map(({type}) => family(type)[0]).join('')
  if (args.length < arity[0] || args.length > arity[1] || !ARGUMENTS[signature].test(types))
    field.fail(`has the wrong arguments for ${name}`)
  if (signature === 'list') rest[0]!.oneOf(scope.lists)
  if (signature === 'sample') rest[0]!.text()
  const type = signature === 'cond' ? args[1]!.type : signature === 'arithmetic' ? 'float' : 'bool'
  return {kind: 'call', at, type, name, args}
}

function readExpression(field: Field, scope: Scope): Expression {
  const {value} = field
  if (Array.isArray(value)) return readCall(field, scope)
  if (!isMap(value)) {
    field.must(field.json() !== null, 'an expression')
    return literal(
      typeof value === 'string' ? 'string' : typeof value === 'number' ? 'float' : 'bool',
      value as Primitive,
    )
  }
  if ('date' in value) return literal('date', field.get('date').number(-864e13, 864e13))
  if ('version' in value)
    return literal('version', versionKey(field.get('version').text()) ?? field.fail('is not a version'))
  const {attributes} = scope.settings
  const name = field.get('attribute').oneOf(attributes)
  return {kind: 'attribute', at, name, type: attributes.get(name)!.type}
}

export function readCondition(field: Field, scope: Scope): Expression {
  const node = readExpression(field, scope)
  field.must(node.type === 'bool', 'a condition')
  return node
}
