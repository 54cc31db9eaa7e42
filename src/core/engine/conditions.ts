import {UserError} from '../base/errors.js'
import type {AttributeType, Expression, Primitive} from '../model/expression.js'
import type {Project} from '../model/project.js'
import {USER_ID} from '../model/queries.js'
import {asText, type Value} from '../planout/values.js'
import {comparable} from '../rules/attributes.js'
import {compileExpression, type Compute, isInSample, nameIn, type Users} from '../rules/functions.js'
import {listHas, listHasBytes} from '../rules/user-list.js'
import {attributesIn, conjunctsOf} from '../rules/walk.js'
import type {Selection} from '../runtimes/hashing/text-column.js'
import {TextHash} from '../runtimes/hashing/text-hash.js'
import {planout} from '../runtimes/planout.js'
import {hashOfInput} from './block-hash.js'
import type {Column} from './block.js'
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
      const alone = (row: number): number | undefined => {
        const unit = value(row)
        return unit === undefined ? undefined : new TextHash(planout, prefix, unit).uniform()
      }
      if (id.kind !== 'attribute' || id.type !== 'string') return alone
      const [texts, hash] = [inputs.texts(id.name), hashOfInput(planout, prefix, id.name, inputs)]
      return (row) => (texts() ? hash.for(row).uniform() : alone(row))
    },
    inList(name, id) {
      const list = lists.get(name)!
      const value = compileExpression(id, users)
      const texts = id.kind === 'attribute' && id.type === 'string' ? inputs.texts(id.name) : () => undefined
      return (row) => {
        const column = texts()
        if (column) return listHasBytes(list, column.bytes, column.offsets[row]!, column.offsets[row + 1]!)
        const unit = value(row)
        return unit === undefined ? undefined : listHas(list, String(unit))
      }
    },
  }
  return users
}

/** Puts the rows of `from` that pass into `to`. */
export type Filter = (from: Selection, to: Selection) => void

function keepTrue(test: Compute, {rows, count}: Selection, to: Selection): void {
  const kept = to.rows
  let size = 0
  for (let i = 0; i < count; i++) {
    const row = rows[i]!
    kept[size] = row
    size += +(test(row) === true)
  }
  to.count = size
}

/** A fixed percent of IDs is drawn for the whole selection at once. Says whether this block's IDs allowed that. */
function compileSample(node: Expression, inputs: Inputs): ((from: Selection, to: Selection) => boolean) | undefined {
  const [group, percent, id] = node.kind === 'call' && node.name === 'in-sample-group' ? node.args : []
  if (percent?.kind !== 'literal' || id?.kind !== 'attribute' || id.type !== 'string') return undefined
  const [texts, hash] = [inputs.texts(id.name), hashOfInput(planout, sampleGroupPrefix(nameIn(group)), id.name, inputs)]
  const picker = {indexAt: (u: number) => (isInSample(u, percent.value as number) ? 0 : 1)}
  const {picks} = inputs.block
  return (from, to) => {
    if (!texts()) return false
    hash.pickEach(picker, from, picks)
    const {rows, count} = from
    let size = 0
    for (let i = 0; i < count; i++) {
      to.rows[size] = rows[i]!
      size += 1 - picks[rows[i]!]!
    }
    to.count = size
    return true
  }
}

const UNTRIED = 2

function compileTest(node: Expression, inputs: Inputs, users: Users): Filter {
  const {block} = inputs
  const test = compileExpression(node, users)
  const [name, other] = attributesIn(node)
  const input = name !== undefined && other === undefined ? block.input(name) : undefined
  const sample = compileSample(node, inputs)
  let remembered: Column | undefined
  let answers = new Uint8Array(0)

  return (from, to) => {
    if (sample?.(from, to)) return
    const column = input?.column
    if (!column?.codes) {
      block.scope = from
      return keepTrue(test, from, to)
    }
    // A test of one attribute with few values is worked out once for each value.
    if (column !== remembered) answers = new Uint8Array(column.codes.count).fill(UNTRIED)
    remembered = column
    const [codes, {rows, count}, kept, known] = [column.codes.of, from, to.rows, answers]
    let size = 0
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      const code = codes[row]!
      if (known[code] === UNTRIED) known[code] = +(test(row) === true)
      kept[size] = row
      size += known[code]!
    }
    to.count = size
  }
}

/** Narrows the rows one test at a time, so that a sample group hashes only those still in the running. */
export function compileCondition(node: Expression, inputs: Inputs, users: Users): Filter {
  const tests = conjunctsOf(node).map((conjunct) => compileTest(conjunct, inputs, users))
  const {passing} = inputs.block
  return (from, to) => {
    for (let i = 0; i < tests.length; i++) {
      const next = i === tests.length - 1 ? to : passing[i & 1]!
      tests[i]!(from, next)
      from = next
    }
  }
}
