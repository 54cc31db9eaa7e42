// The attributes and inputs that are worth trying. The evaluator has the last word on each.
import {UserError} from '../../core/base/errors.js'
import {isMap, type Json} from '../../core/base/json-value.js'
import {Written} from '../../core/base/written.js'
import type {ContextReader} from '../../core/engine/context.js'
import type {Expression} from '../../core/model/expression.js'
import type {Experiment, Project} from '../../core/model/project.js'
import type {ScriptNode} from '../../core/model/script.js'
import {nodesOf} from '../../core/planout/nodes.js'
import {comparable} from '../../core/rules/attributes.js'
import {lower} from '../../core/runtimes/scripts.js'
import {RandomStream} from '../../stats/random.js'
import {inferValues} from '../population/guessed-attributes.js'

/** Values as they are typed after `--set`. */
export type Typed = Record<string, string>

/** The values to try for each input; undefined leaves it out. */
type Options = Map<string, (string | undefined)[]>

const MOST_COMBINATIONS = 128

export function asWritten(typed: Typed): Record<string, Written> {
  return Object.fromEntries(Object.entries(typed).map(([name, text]) => [name, new Written(text)]))
}

export function fits(reader: ContextReader, name: string, text: string): boolean {
  try {
    reader.value(name, new Written(text))
    return true
  } catch (error) {
    if (error instanceof UserError) return false
    throw error
  }
}

/** The given attributes as conditions, so that the solver works around them. */
export function asConditions(
  given: Typed,
  project: Project,
  reader: ContextReader,
  at: Expression['at'],
): Expression[] {
  return [...reader.read(asWritten(given))].flatMap(([name, value]): Expression[] => {
    const type = project.settings.attributes.get(name)?.type
    if (!type) return []
    const text = typeof value === 'number' ? String(value) : given[name]!
    const args: Expression[] = [
      {kind: 'attribute', at, type, name},
      {kind: 'literal', at, type, value: comparable(type, text), text},
    ]
    return [{kind: 'call', at, type: 'bool', name: '=', args}]
  })
}

function constantsIn(node: ScriptNode): Json[] {
  const within = (value: Json): Json[] =>
    Array.isArray(value) ? value.flatMap(within) : isMap(value) ? Object.keys(value) : [value]
  return nodesOf(node).flatMap((part) => {
    if (part.kind === 'call' && part.op === 'map') return part.args.map(({name}) => name)
    return part.kind === 'value' || part.kind === 'literal' ? within(part.value) : []
  })
}

/** The constants that the input meets in a comparison or a look-up. Failing those, any in the script's tests. */
function constantsBeside(name: string, script: ScriptNode): Json[] {
  const nodes = nodesOf(script)
  const reads = (node: ScriptNode): string[] =>
    nodesOf(node).flatMap((part) => (part.kind === 'get' ? [part.name] : []))
  const assigned = (names: string[]): ScriptNode[] =>
    nodes.filter((node) => node.kind === 'set' && names.includes(node.name))
  const beside = nodes
    .filter((node) => node.kind === 'call' && /^(?:equals|[<>]=?|index)$/.test(node.op) && reads(node).includes(name))
    .flatMap((node) => [node, ...assigned(reads(node))].flatMap(constantsIn))
  if (beside.length > 0) return beside
  const tests = nodes.flatMap((node) => (node.kind === 'cond' ? node.branches.map(({test}) => test) : []))
  return [true, false, ...[...tests, ...assigned(tests.flatMap(reads))].flatMap(constantsIn)]
}

function textsFor(name: string, script: ScriptNode, project: Project): string[] {
  const constants = constantsBeside(name, script)
  const attribute = project.settings.attributes.get(name)
  const numbers = constants.filter((value) => typeof value === 'number').sort((a, b) => a - b)
  const texts = constants.filter((value) => typeof value === 'string')
  return [
    ...texts,
    ...(constants.some((value) => typeof value === 'boolean') ? [true, false] : []),
    ...numbers.flatMap((value, i) => [value, value + 1, value - 1, (value + (numbers[i + 1] ?? value)) / 2]),
    ...(attribute?.choices?.map(({value}) => value) ?? []),
    ...(attribute ? inferValues(name, attribute.type, []) : [texts.length > 0 ? 'other' : 1]),
  ].map(String)
}

/** The inputs of the scripts: those that are hashed, which must differ between users, and values for the others. */
export function scriptInputs(
  experiments: Experiment[],
  project: Project,
  reader: ContextReader,
): {units: string[]; options: Options} {
  const units = new Set<string>()
  const options: Options = new Map()
  for (const experiment of experiments) {
    const {script, facts} = lower(experiment, project.operators)
    for (const [name, {needed}] of facts.inputs) {
      if (name === experiment.unit || !reader.names.includes(name)) continue
      const isUnit = facts.unitInputs.includes(name)
      if (isUnit) units.add(name)
      const texts = textsFor(name, script, project).filter((text) => fits(reader, name, text))
      const all = needed && !isUnit ? [...texts, undefined] : [undefined, ...texts]
      options.set(name, [...new Set([...(options.get(name) ?? []), ...all])])
    }
  }
  return {units: [...units], options}
}

/** The IDs that the scripts may single out, as in `if (userid == "ana")`. */
export function idsInScripts(experiments: Experiment[], project: Project): string[] {
  return experiments.flatMap(({design, unit}) =>
    design.kind === 'script' ? textsFor(unit, design.script, project) : [],
  )
}

/** Every combination, or a fixed sample of them if they are many. The first takes each input's first value. */
export function combinations(options: Options): Typed[] {
  const total = [...options.values()].reduce((product, {length}) => product * length, 1)
  const random = new RandomStream(0, 'find')
  return Array.from({length: Math.min(total, MOST_COMBINATIONS)}, (_, n) => {
    let rest = n
    const pairs = [...options].flatMap(([name, texts], i): [string, string][] => {
      const pick = total > MOST_COMBINATIONS && n > 0 ? random.word(n * options.size + i) >>> 0 : rest
      const text = texts[pick % texts.length]
      rest = Math.floor(rest / texts.length)
      return text === undefined ? [] : [[name, text]]
    })
    return Object.fromEntries(pairs)
  })
}
