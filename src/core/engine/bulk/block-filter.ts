import type {Expression} from '../../model/expression.js'
import type {Project} from '../../model/project.js'
import {compileExpression, isInSample, nameIn, type Users} from '../../rules/functions.js'
import {listHasBytes} from '../../rules/user-list.js'
import {attributesIn, conjunctsOf} from '../../rules/walk.js'
import type {Selection} from '../../runtimes/hashing/text-column.js'
import {planout} from '../../runtimes/planout.js'
import type {Block} from './block.js'
import {CodedTest} from './coded-test.js'
import {sampleGroupPrefix} from '../conditions.js'
import type {Inputs} from '../inputs.js'
import {type Filter, hashOfInput, keepTrue} from '../rows.js'

/** Samples and lists read IDs as bytes, where the block has them so. */
export function usersInBulk(oneByOne: Users, inputs: Inputs, lists: Project['lists']): Users {
  return {
    ...oneByOne,
    sample(group, id) {
      const alone = oneByOne.sample(group, id)
      if (id.kind !== 'attribute' || id.type !== 'string') return alone
      const [texts, hash] = [inputs.texts(id.name), hashOfInput(planout, sampleGroupPrefix(group), id.name, inputs)]
      return (row) => (texts() ? hash.for(row).uniform() : alone(row))
    },
    inList(name, id) {
      const alone = oneByOne.inList(name, id)
      if (id.kind !== 'attribute' || id.type !== 'string') return alone
      const [texts, list] = [inputs.texts(id.name), lists.get(name)!]
      return (row) => {
        const column = texts()
        return column ? listHasBytes(list, column.bytes, column.offsets[row]!, column.offsets[row + 1]!) : alone(row)
      }
    },
  }
}

/** A fixed percent of IDs is drawn for the whole selection at once. Says whether this block's IDs allowed that. */
function compileSample(
  node: Expression,
  inputs: Inputs,
  {picks}: Block,
): ((from: Selection, to: Selection) => boolean) | undefined {
  const [group, percent, id] = node.kind === 'call' && node.name === 'in-sample-group' ? node.args : []
  if (percent?.kind !== 'literal' || id?.kind !== 'attribute' || id.type !== 'string') return undefined
  const [texts, hash] = [inputs.texts(id.name), hashOfInput(planout, sampleGroupPrefix(nameIn(group)), id.name, inputs)]
  const picker = {indexAt: (u: number) => (isInSample(u, percent.value as number) ? 0 : 1)}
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

function compileTest(node: Expression, inputs: Inputs, users: Users, block: Block): Filter {
  const test = compileExpression(node, users)
  const read = attributesIn(node).map((name) => block.input(name))
  const coded = new CodedTest(test, read, block.codes)
  const sample = compileSample(node, inputs, block)
  return (from, to) => {
    if (sample?.(from, to) || coded.filter(from, to)) return
    block.scope = from
    keepTrue(test, from, to)
  }
}

/** Narrows the rows one test at a time, so that a sample group hashes only those still in the running. */
export function compileCondition(node: Expression, inputs: Inputs, users: Users, block: Block): Filter {
  const tests = conjunctsOf(node).map((conjunct) => compileTest(conjunct, inputs, users, block))
  const {passing} = block
  return (from, to) => {
    for (let i = 0; i < tests.length; i++) {
      const next = i === tests.length - 1 ? to : passing[i & 1]!
      tests[i]!(from, next)
      from = next
    }
  }
}
