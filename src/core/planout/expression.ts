import type {Span} from '../base/span.js'
import type {CallNode, ScriptNode} from '../model/script.js'
import type {DrawOperator} from './draws.js'
import type {Evaluate, Operand} from './functions.js'
import {argument} from './nodes.js'
import {missingArguments, type OperatorTable} from './operators.js'
import {isTrue, ScriptFault, type Value} from './values.js'

/** A fault, with the place and the row where it happened. */
export class PlacedFault extends Error {
  constructor(
    readonly fault: ScriptFault,
    readonly at: Span,
    readonly row: number,
  ) {
    super(fault.message)
  }
}

export function place(error: unknown, node: CallNode, row: number): unknown {
  if (!(error instanceof ScriptFault)) return error
  return new PlacedFault(error, ((error.argument && argument(node, error.argument)) || node).at, row)
}

/** What the meaning of a script's variables, draws and effects is left to. */
export interface Environment {
  operators: OperatorTable
  get(name: string): Evaluate
  set(node: ScriptNode & {kind: 'set'}): Evaluate
  stop(enrolled: Evaluate): Evaluate
  /** Whether a `return` has ended the script for this row. */
  stopped(row: number): boolean
  draw(node: CallNode, operator: DrawOperator): Evaluate
  /** For a call that lint rejects. */
  broken(): Evaluate
}

function compileOperand(node: ScriptNode, environment: Environment): Operand {
  if (node.kind !== 'list') return {run: compileNode(node, environment)}
  const items = node.items.map((item) => compileNode(item, environment))
  if (!node.items.every((item) => item.kind === 'value')) return {run: (row) => items.map((item) => item(row)), items}
  const values = node.items.map(({value}) => value)
  return {run: () => values, items}
}

export function compileArguments(node: CallNode, environment: Environment): Map<string, Operand> {
  return new Map(node.args.map(({name, value}) => [name, compileOperand(value, environment)]))
}

function compileCall(node: CallNode, environment: Environment): Evaluate {
  const operator = environment.operators.get(node.op)
  if (!operator || missingArguments(node, operator).length > 0) return environment.broken()
  if (operator.random) return environment.draw(node, operator)
  const run = operator.build(compileArguments(node, environment))
  return (row) => {
    try {
      return run(row)
    } catch (error) {
      throw place(error, node, row)
    }
  }
}

/** The one place that gives PlanOut code its meaning, for a user and for constant folding alike. */
export function compileNode(node: ScriptNode, environment: Environment): Evaluate {
  switch (node.kind) {
    case 'value':
    case 'literal': {
      const value: Value = node.value
      return () => value
    }
    case 'list':
      return compileOperand(node, environment).run
    case 'get':
      return environment.get(node.name)
    case 'set':
      return environment.set(node)
    case 'return':
      return environment.stop(compileNode(node.value, environment))
    case 'call':
      return compileCall(node, environment)
    case 'seq': {
      const body = node.body.map((statement) => compileNode(statement, environment))
      return (row) => {
        for (const statement of body) if (!environment.stopped(row)) statement(row)
        return null
      }
    }
    case 'cond': {
      const branches = node.branches.map(
        ({test, then}) => [compileNode(test, environment), compileNode(then, environment)] as const,
      )
      return (row) => branches.find(([test]) => isTrue(test(row)))?.[1](row) ?? null
    }
  }
}
