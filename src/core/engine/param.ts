import type {Experiment} from '../model/project.js'
import {
  type DrawFacts,
  type DrawnParam,
  EXPERIMENT_SALT,
  fixedArguments,
  shapingArguments,
} from '../planout/analysis/script-facts.js'
import {pick} from '../planout/chance.js'
import type {Draw} from '../planout/draws.js'
import {compileArguments, type Environment, place} from '../planout/expression.js'
import type {Evaluate} from '../planout/functions.js'
import {areEqual, type Value, type ValueMap} from '../planout/values.js'
import type {Selection} from '../runtimes/hashing/text-column.js'
import {DRAWINGS} from '../runtimes/drawings.js'
import {drawPrefix, fixedPrefix} from '../runtimes/scripts.js'
import type {Inputs} from './inputs.js'

export const NOT_REACHED = -1

/** One draw for one user, as `--explain` shows it. */
export interface DrawTrace {
  param: string
  operator: string
  hashed: string[]
  outcome: Value
}

/** A place in a script where a param is drawn, with its results for the current block. */
export class ParamRun {
  /** NOT_REACHED, or the index into `choices`, or 0 where there is no such list. */
  readonly picks: Int32Array
  readonly values: Value[]
  /** Set when the param is one of a fixed list. */
  choices: Value[] | undefined
  /** With `choices`: draws for a whole selection, as running the draw for each row would. */
  pickEach: ((selection: Selection) => void) | undefined
  /** The arguments of its draw for the first user who reached it, or for all where they are constant. */
  args: ValueMap | undefined
  /** Whether any user has had other arguments. */
  varies = false

  constructor(
    readonly param: DrawnParam,
    capacity: number,
  ) {
    this.picks = new Int32Array(capacity).fill(NOT_REACHED)
    this.values = new Array<Value>(capacity).fill(null)
  }

  value(row: number): Value {
    return this.choices ? this.choices[this.picks[row]!]! : this.values[row]!
  }
}

export interface DrawSetting {
  experiment: Experiment
  inputs: Inputs
  environment: Environment
  /** The variable `experiment_salt`, where the script has set it. */
  experimentSalt: Evaluate
  onDraw?: ((trace: DrawTrace) => void) | undefined
}

/** Plans a draw once where its arguments are constant, and otherwise whenever they change. */
function compilePlan(
  draw: DrawFacts,
  paramRun: ParamRun,
  args: (name: string) => Evaluate,
  {experiment}: DrawSetting,
): Draw | ((row: number) => Draw) {
  const style = DRAWINGS[experiment.runtime].draws
  const fixed = fixedArguments(draw)
  if (fixed) return draw.operator.plan((paramRun.args = fixed), style)
  const names = shapingArguments(draw)
  const readers = names.map(args)
  const values: Value[] = []
  let plan: Draw | undefined
  return (row) => {
    for (let i = 0; i < readers.length; i++) {
      const value = readers[i]!(row)
      if (value !== values[i]) plan = undefined
      values[i] = value
    }
    if (plan) return plan
    const given = Object.fromEntries(names.map((name, i) => [name, values[i]!]))
    paramRun.varies ||= !areEqual((paramRun.args ??= given), given)
    return (plan = draw.operator.plan(given, style))
  }
}

export function compileDraw(draw: DrawFacts, paramRun: ParamRun, setting: DrawSetting): Evaluate {
  const {experiment, inputs, onDraw} = setting
  const {node} = draw
  const operands = compileArguments(node, setting.environment)
  const args = (name: string): Evaluate => (name === EXPERIMENT_SALT ? setting.experimentSalt : operands.get(name)!.run)
  const hashed: string[] = []
  const hash = inputs.block.hash(
    {
      runtime: DRAWINGS[experiment.runtime],
      prefix: fixedPrefix(draw, experiment) ?? ((row) => drawPrefix(draw, experiment, (name) => args(name)(row))!),
      unit: draw.unit,
      unitValue: args('unit'),
      onHash: onDraw && ((text) => hashed.push(text)),
    },
    inputs,
  )

  const {picks, values} = paramRun
  let run: Evaluate
  try {
    const plan = compilePlan(draw, paramRun, args, setting)
    if (typeof plan !== 'function' && plan.choice && draw.direct && paramRun.param.draws.length === 1) {
      const {choices, picker} = plan.choice
      paramRun.choices = choices
      if (!onDraw) paramRun.pickEach = (selection) => hash.pickEach(picker, selection, picks)
      run = (row) => choices[(picks[row] = pick(picker, hash.for(row)))]!
    } else {
      const planFor = typeof plan === 'function' ? plan : () => plan
      run = (row) => {
        try {
          // Marked only afterwards, since an argument may read the input that this param replaces.
          const value = (values[row] = planFor(row).run(hash.for(row)))
          picks[row] = 0
          return value
        } catch (error) {
          throw place(error, node, row)
        }
      }
    }
  } catch (error) {
    // Lint has passed the constants, so only an override can have made them unsound.
    run = (row) => {
      throw place(error, node, row)
    }
  }
  if (!onDraw) return run
  return (row) => {
    const outcome = run(row)
    onDraw({param: paramRun.param.name, operator: node.op, hashed: hashed.splice(0), outcome})
    return outcome
  }
}
