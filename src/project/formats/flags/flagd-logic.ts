// Targeting as it is written, to a tree without references, and to the steps of the model.
import type {Json} from '../../../core/base/json-value.js'
import type {Report} from '../../../core/base/problem.js'
import {suggest} from '../../../core/base/suggest.js'
import {formatCount, quote} from '../../../core/base/words.js'
import {
  type Branch,
  childrenOf,
  constantOf,
  type Logic,
  pathOf,
  splitArguments,
  TARGETING_KEY,
} from '../../../core/flags/flagd/logic.js'
import {entriesOf, field, type Located, textOf, toJson} from '../../source/located.js'
import {hashedParts} from './flagd-draws.js'

// References to references can double a tree at each level.
const MOST_REFERENCED = 200_000
const DEEPEST_REFERENCE = 50

export function readLogic(targeting: Located, evaluators: Located | undefined, flagKey: string, report: Report): Logic {
  let referenced = 0
  let isTooLarge = false

  function resolve(reference: Located, open: string[]): Logic | undefined {
    const name = textOf(reference) ?? ''
    const target = field(evaluators, name)
    isTooLarge ||= referenced > MOST_REFERENCED || open.length > DEEPEST_REFERENCE
    if (isTooLarge) return undefined
    if (target && !open.includes(name)) return read(target, [...open, name])
    report({
      code: 'unknown-name',
      at: reference.at,
      message: `${target ? `The evaluator ${quote(name)} refers to itself` : `There is no evaluator ${quote(name)}`}, so flagd fails for whoever gets here.`,
      hint: target
        ? undefined
        : suggest(
            name,
            entriesOf(evaluators).map(({key}) => key),
            'Define it under "$evaluators".',
          ),
      tolerated: true,
    })
    return undefined
  }

  function read(node: Located, open: string[]): Logic {
    const {at} = node
    if (open.length > 0) referenced++
    if (node.kind === 'list') return {kind: 'list', at, items: node.items.map((item) => read(item, open))}
    const [entry, ...others] = entriesOf(node)
    if (!entry || others.length > 0) return {kind: 'value', at, value: toJson(node)}
    const resolved = entry.key === '$ref' && resolve(entry.value, open)
    if (resolved) return resolved
    const given = read(entry.value, open)
    const bare = given.kind !== 'list'
    const call: Logic = {kind: 'call', at: entry.keyAt, op: entry.key, args: bare ? [given] : given.items, bare}
    return pathOf(call) === '$flagd.flagKey' ? {kind: 'value', at, value: flagKey} : call
  }

  const logic = read(targeting, [])
  if (!isTooLarge) return logic
  report({
    code: 'out-of-range',
    at: targeting.at,
    message: `The references here expand to more than ${formatCount(MOST_REFERENCED)} values or ${DEEPEST_REFERENCE} levels, which is not supported.`,
  })
  return {kind: 'value', at: targeting.at, value: null}
}

/** An `if` in the last place of an `if` carries on its list of branches. */
export function branchesOf(logic: Logic, before = 0): Branch[] {
  if (logic.kind === 'value' && logic.value === null) return []
  if (logic.kind !== 'call' || logic.op !== 'if' || logic.args.length < 2)
    return [{name: before === 0 ? 'targeting' : 'otherwise', when: undefined, then: logic}]
  const {args} = logic
  const branches = Array.from({length: args.length >> 1}, (_, i) => ({
    name: `branch ${before + i + 1}`,
    when: args[2 * i],
    then: args[2 * i + 1]!,
  }))
  return args.length % 2 === 0 ? branches : [...branches, ...branchesOf(args.at(-1)!, before + branches.length)]
}

/** JsonLogic again, with every argument in brackets and what each split hashes spelt out. */
export function formOf(logic: Logic, flagKey: string): Json {
  const form = (each: Logic): Json => formOf(each, flagKey)
  if (logic.kind !== 'call') return logic.kind === 'list' ? logic.items.map(form) : logic.value
  if (logic.op !== 'fractional') {
    const [first] = logic.args
    const maySpread = logic.bare && constantOf(first) === undefined
    return {[logic.op]: maySpread ? form(first!) : logic.args.map(form)}
  }
  const {key, pairs} = splitArguments(logic)
  const parts = hashedParts(key, flagKey, logic.at).map(form)
  const weighted = pairs.map((pair) =>
    pair.kind === 'list' && childrenOf(pair).length === 1 ? [form(pair.items[0]!), 1] : form(pair),
  )
  const isText = !key || (key.kind === 'call' ? key.op === 'cat' : constantOf(key) !== undefined)
  if (isText) return {fractional: [{cat: parts}, ...weighted]}
  // Where the key turns out to be missing, the flag's name is hashed.
  return {fractional: [form(key), ...weighted], ...(pathOf(key) !== TARGETING_KEY && {fallbackSeed: flagKey})}
}
