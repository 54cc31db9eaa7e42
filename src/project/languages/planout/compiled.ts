import type {Json} from '../../../core/base/json-value.js'
import type {Report} from '../../../core/base/problem.js'
import {closest} from '../../../core/base/suggest.js'
import {quote} from '../../../core/base/words.js'
import type {Branch, ScriptNode} from '../../../core/model/script.js'
import {STRUCTURE} from '../../../core/planout/nodes.js'
import {entriesOf, field, itemsOf, type Located, type Mapping, toJson} from '../../source/located.js'
import {isRounded, roundedInteger} from './literals.js'

/** The JSON that interpreters load. Keys are in the official compiler's order, which its checksum covers. */
export function toCompiled(node: ScriptNode): Json {
  switch (node.kind) {
    case 'value':
      return node.value
    case 'literal':
      return {op: 'literal', value: node.value}
    case 'list':
      return node.bare ? node.items.map(toCompiled) : {op: 'array', values: node.items.map(toCompiled)}
    case 'get':
      return {op: 'get', var: node.name}
    case 'set':
      return {op: 'set', var: node.name, value: toCompiled(node.value)}
    case 'seq':
      return {op: 'seq', seq: node.body.map(toCompiled)}
    case 'cond':
      return {op: 'cond', cond: node.branches.map(({test, then}) => ({if: toCompiled(test), then: toCompiled(then)}))}
    case 'return':
      return {op: 'return', value: toCompiled(node.value)}
    case 'call': {
      const args = Object.fromEntries(node.args.map(({name, value}) => [name, toCompiled(value)]))
      return node.called ? {...args, op: node.op} : {op: node.op, ...args}
    }
  }
}

function hasKeys(node: Located, owner: string, keys: string[], report: Report): boolean {
  const names = keys.map((key) => key.replace('[]', ''))
  // Interpreters write a `salt` into whatever is assigned, so saved code may carry one anywhere.
  const extra = entriesOf(node).find(({key}) => !names.includes(key) && key !== 'op' && key !== 'salt')
  const bad = keys.find((key, i) => {
    const value = field(node, names[i]!)
    if (key === 'var') return value?.kind !== 'scalar' || typeof value.value !== 'string'
    return key.endsWith('[]') ? value?.kind !== 'list' : value === undefined
  })
  if (extra) {
    const meant = closest(extra.key, names)
    const hint = meant && `Did you mean ${quote(meant)}?`
    report({code: 'bad-arguments', message: `${owner} has no ${quote(extra.key)}.`, hint, at: extra.keyAt})
  } else if (bad) {
    const shape = bad.endsWith('[]') ? ', a list' : bad === 'var' ? ', a name' : ''
    report({code: 'bad-arguments', message: `${owner} needs ${quote(bad.replace('[]', ''))}${shape}.`, at: node.at})
  }
  return !extra && !bad
}

function readBranches(list: Located, keys: [string, string], report: Report): Branch[] {
  return itemsOf(list)
    .filter((item) => hasKeys(item, 'A branch', keys, report))
    .map((item) => ({
      test: fromCompiled(field(item, keys[0])!, report),
      then: fromCompiled(field(item, keys[1])!, report),
    }))
}

function readConstant(node: Located, report: Report): Json {
  if (node.kind === 'list') return node.items.map((item) => readConstant(item, report))
  if (node.kind === 'map')
    return Object.fromEntries(entriesOf(node).map(({key, value}) => [key, readConstant(value, report)]))
  if (typeof node.value === 'number' && isRounded(node.text)) report(roundedInteger(node.text, node.at))
  return node.value
}

function readStructure(op: string, node: Mapping, report: Report): ScriptNode {
  const {at} = node
  const read = (child: Located): ScriptNode => fromCompiled(child, report)
  const part = (key: string): Located => field(node, key)!
  switch (op) {
    case 'literal':
      return {kind: 'literal', at, value: readConstant(part('value'), report)}
    case 'array':
      return {kind: 'list', at, items: itemsOf(part('values')).map(read), bare: false}
    case 'get':
      return {kind: 'get', at, name: toJson(part('var')) as string}
    case 'set':
      return {kind: 'set', at, name: toJson(part('var')) as string, value: read(part('value'))}
    case 'seq':
      return {kind: 'seq', at, body: itemsOf(part('seq')).map(read)}
    case 'cond':
      return {kind: 'cond', at, branches: readBranches(part('cond'), ['if', 'then'], report)}
    case 'switch': {
      // Both compilers misspell the key.
      const test = field(itemsOf(part('cases'))[0], 'condition') ? 'condition' : 'condidion'
      const branches = readBranches(part('cases'), [test, 'result'], report).map(({test, then}): Branch => ({
        test,
        then: then.kind === 'seq' ? then : {kind: 'seq', at: then.at, body: [then]},
      }))
      return {kind: 'cond', at: part('op').at, branches, fromSwitch: true}
    }
    default:
      return {kind: 'return', at, value: read(part('value'))}
  }
}

/** Reads compiled code. A node with a mistake is reported and stands as an empty block. */
export function fromCompiled(node: Located, report: Report): ScriptNode {
  const {at} = node
  if (node.kind === 'list')
    return {kind: 'list', at, items: node.items.map((item) => fromCompiled(item, report)), bare: true}
  const opNode = field(node, 'op')
  if (node.kind === 'scalar' && Number.isInteger(node.value) && /[.eE]/.test(node.text))
    return {kind: 'value', at, value: node.value, float: true}
  if (node.kind === 'scalar' || !opNode) return {kind: 'value', at, value: readConstant(node, report)}
  const op = toJson(opNode)
  const broken: ScriptNode = {kind: 'seq', at, body: []}
  if (typeof op !== 'string') {
    report({code: 'schema', message: '"op" must be the name of an operator.', at: opNode.at})
    return broken
  }
  const keys = STRUCTURE.get(op)
  if (keys) return hasKeys(node, quote(op), keys, report) ? readStructure(op, node, report) : broken
  const entries = entriesOf(node)
  const args = entries
    .filter(({key}) => key !== 'op')
    .map(({key, keyAt, value}) => ({name: key, nameAt: keyAt, value: fromCompiled(value, report)}))
  return {kind: 'call', at: opNode.at, op, args, called: entries[0]!.key !== 'op'}
}
