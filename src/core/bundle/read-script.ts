import {isMap} from '../base/json-value.js'
import type {CallNode, ScriptNode} from '../model/script.js'
import {missingArguments, type OperatorTable} from '../planout/operators.js'
import {type Field, IN_BUNDLE as at} from './field.js'

/** Reads PlanOut's compiled JSON. */
export function readScript(field: Field, operators: OperatorTable): ScriptNode {
  const read = (child: Field): ScriptNode => readScript(child, operators)
  const {value} = field
  if (Array.isArray(value)) return {kind: 'list', at, items: field.list(read), bare: true}
  if (!isMap(value)) return {kind: 'value', at, value: field.json()}
  const kind = field.get('op').text()
  switch (kind) {
    case 'literal':
      return {kind, at, value: field.get('value').json()}
    case 'array':
      return {kind: 'list', at, items: field.get('values').list(read), bare: false}
    case 'get':
      return {kind, at, name: field.get('var').text()}
    case 'set':
      return {kind, at, name: field.get('var').text(), value: read(field.get('value'))}
    case 'seq':
      return {kind, at, body: field.get(kind).list(read)}
    case 'cond':
      return {
        kind,
        at,
        branches: field.get(kind).list((item) => ({test: read(item.get('if')), then: read(item.get('then'))})),
      }
    case 'return':
      return {kind, at, value: read(field.get('value'))}
  }
  const op = field.get('op').oneOf(operators)
  const args = field.entries((arg, name) => ({name, nameAt: at, value: read(arg)}))
  const node: CallNode = {kind: 'call', at, op, args: args.flatMap(([name, arg]) => (name === 'op' ? [] : arg))}
  for (const name of missingArguments(node, operators.get(op)!)) field.get(name).fail('is missing')
  return node
}
