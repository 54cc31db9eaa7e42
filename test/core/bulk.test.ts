import {createHash} from 'node:crypto'
import {describe, expect, it} from 'vitest'
import {Block} from '../../src/core/engine/bulk/block.js'
import {loadUsers} from '../../src/core/engine/context.js'
import {Evaluator} from '../../src/core/engine/evaluator.js'
import {NO_RULE} from '../../src/core/engine/rules.js'
import {load} from '../support/projects.js'

const SIZE = 60
const ROWS = Array.from({length: SIZE}, (_, row) => row)

describe('a block', () => {
  it('hashes a computed unit as PlanOut does, for the rows of a branch, block after block', async () => {
    const script = `if (paid) { arm = uniformChoice(choices=[0, 1, 2, 3, 4, 5, 6], unit=[team ?? userid, 'é']); }`
    const project = await load({'experiments/pay.yaml': {script}})
    const evaluator = new Evaluator(project, new Block(SIZE))
    for (const first of [0, 1001]) {
      const users = ROWS.map((row) => first + row).map((n) => ({
        id: `u${n}`,
        context: new Map<string, string | boolean>([
          ['paid', n % 3 > 0],
          ...(n % 2 ? [['team', `t${n}`] as const] : []),
        ]),
      }))
      loadUsers(evaluator.block, users, ['paid', 'team'])
      evaluator.run()
      const expected = users.map(({id, context}) => {
        const hex = createHash('sha1')
          .update(`pay.arm.${context.get('team') ?? id}.é`)
          .digest('hex')
        return context.get('paid') ? Number(BigInt(`0x${hex.slice(0, 15)}`) % 7n) : undefined
      })
      expect(ROWS.map(evaluator.entries[0].script.variables.get('arm'))).toEqual(expected)
    }
  })

  it.each([5, 5000])('tests three attributes together, where one has %i values', async (count) => {
    const project = await load({
      'experiment.yaml': {attributes: {a: {type: 'int'}, b: {type: 'int'}, c: {type: 'int'}}},
      'controls.yaml': [{name: 'On', type: 'bool', fallback: false}],
      'rules.yaml': [{ID: 'sum', when: '(or (= a 1) (> b c))', Config: {On: true}}],
    })
    const block = new Block(SIZE)
    const evaluator = new Evaluator(project, block)
    const [a, b, c] = Object.entries({a: 3, b: 4, c: count}).map(([name, count]) => {
      const of = new Int32Array(SIZE)
      block.input(name).column = {get: (row) => of[row], codes: {of, count}}
      return of
    })
    for (const first of [0, 7]) {
      for (const row of ROWS) [a[row], b[row], c[row]] = [3, 4, 5].map((values) => (first + row) % values)
      block.begin(SIZE)
      evaluator.run()
      const matched = ROWS.map((row) => evaluator.rules.controls[0].setBy[row] !== NO_RULE)
      expect(matched).toEqual(ROWS.map((row) => a[row] === 1 || b[row] > c[row]))
    }
  })
})
