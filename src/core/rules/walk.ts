import type {Expression} from '../model/expression.js'

/** The expression and all within it. */
export function partsOf(node: Expression): Expression[] {
  return node.kind === 'call' ? [node, ...node.args.flatMap(partsOf)] : [node]
}

export function attributesIn(node: Expression): string[] {
  return [...new Set(partsOf(node).flatMap((part) => (part.kind === 'attribute' ? [part.name] : [])))]
}

/** The tests that must all be true for the expression to be. */
export function conjunctsOf(node: Expression): Expression[] {
  return node.kind === 'call' && node.name === 'and' ? node.args.flatMap(conjunctsOf) : [node]
}

export function printExpression(node: Expression): string {
  if (node.kind === 'attribute') return node.name
  if (node.kind === 'call') return `(${[node.name, ...node.args.map(printExpression)].join(' ')})`
  return ['int', 'float', 'bool'].includes(node.type) ? String(node.value) : JSON.stringify(node.text)
}
