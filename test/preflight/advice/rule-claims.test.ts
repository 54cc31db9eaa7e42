// Each claim about rules, controls and lists is put to the evaluator, often by changing what is said to have no effect.
import fc from 'fast-check'
import {expect, it} from 'vitest'
import {assign} from '../../../src/index.js'
import {ClaimChecker} from '../../support/claims.js'
import {seeded} from '../../support/generators.js'
import {diagnose, load} from '../../support/projects.js'

const one = fc.constantFrom
const USERS = Array.from({length: 90}, (_, i) => ({
  id: String(i),
  context: {plan: ['free', 'pro', undefined][i % 3], orders: [0, 1, 5, 20, undefined][i % 5], paid: i % 2 === 0},
}))

const test = one(
  'paid',
  '(= plan "pro")',
  '(not= plan "pro")',
  '(= plan "Pro")',
  '(> orders 3)',
  '(> (/ 10 orders) 1)',
  '(> (/ orders 0) 1)',
  '(in-list "early" user-id)',
  '(in-list "empty" user-id)',
  '(in-sample-group "wave" 50 user-id)',
  '(in-sample-group "plans" 50 plan)',
)
const when = fc.oneof(
  test,
  fc.tuple(one('and', 'or'), test, test).map((parts) => `(${parts.join(' ')})`),
)
const rule = fc.tuple(one('launch', 'launch', 'holdback'), when, one({A: 0}, {A: 1}, {A: 2}, {B: 1}, {A: 0, B: 0}))
const holdback = test.map((when) => ['holdback', when, {A: 0}])
const ruleSets = fc
  .tuple(fc.array(rule, {minLength: 1, maxLength: 2}), fc.oneof(rule, holdback))
  .map(([first, last]) => [...first, last])
  .map((rules) => rules.map(([name, when, Config], i) => ({ID: `${name}-${i}`, when, Config})))

const filesOf = (rules, lists = {}) => ({
  'experiment.yaml': {
    attributes: {
      plan: {type: 'string', values: ['free', 'pro']},
      orders: {type: 'int', min: 0, max: 20},
      paid: {type: 'bool'},
    },
  },
  'controls.yaml': ['A', 'B'].map((name) => ({name, type: 'int', fallback: 0})),
  'rules.yaml': rules.map((each) => `- ${JSON.stringify(each)}\n`).join(''),
  'lists/early.txt': '1\n2\n3\n',
  'lists/empty.txt': '',
  ...lists,
})

async function run(...given) {
  const project = await load(filesOf(...given))
  return USERS.map(({id, context}) => ({context, ...assign(project, id, context)}))
}

async function moved(rules, ...changed) {
  const before = await run(rules)
  return (await run(...changed)).filter(
    ({controls}, i) => JSON.stringify(controls) !== JSON.stringify(before[i].controls),
  )
}

/** The users who pass the test that a finding lies in, or its opposite. */
async function passing({rules, line}, pattern, wrap = (text) => text) {
  const [text] = pattern.exec(rules[line - 1].when)
  return (await run([{ID: 'probe', when: wrap(text), Config: {A: 1}}])).filter(({controls}) => controls.A === 1)
}
const eitherWay = (text) => `(or ${text} (not ${text}))`

const CHECKS = {
  unsetControl: async ({rules}, name, value) =>
    (await run(rules)).filter(({controls}) => controls[name] !== Number(value)),
  idleRule: ({rules}, name) =>
    moved(
      rules,
      rules.filter(({ID}) => ID !== name),
    ),
  async lateHoldback({rules}, holdback, launch) {
    // Whatever the holdback sets, it does not reach the controls that the launch set for its users.
    const {Config} = rules.find(({ID}) => ID === launch)
    const users = await run(rules.map((each) => (each.ID === holdback ? {...each, Config: {A: 9, B: 9}} : each)))
    return users.filter(
      (user) => user.rules.includes(launch) && Object.keys(Config).some((name) => user.controls[name] === 9),
    )
  },
  unreadList: ({rules}, name) => moved(rules, rules, {[`lists/${name}.txt`]: '4\n5\n6\n'}),
  emptyList: (claim) => passing(claim, /\(in-list "empty" user-id\)/),
  zeroDivisor: (claim) => passing(claim, /\(> \(\/ orders 0\) 1\)/, eitherWay),
  zeroAttribute: async (claim, name) =>
    (await passing(claim, /\(> \(\/ 10 orders\) 1\)/, eitherWay)).filter(({context}) => context[name] === 0),
  async weakSample(claim, name) {
    const inside = await passing(claim, /\(in-sample-group "plans" 50 plan\)/)
    const sharing = USERS.filter(({context}) => inside.some((user) => user.context[name] === context[name]))
    return sharing.filter(({id}) => !inside.some(({user}) => user === id))
  },
  unknownValue: (claim, text) => passing(claim, new RegExp(`\\(= plan "${text}"\\)`)),
}

it('claims of rules only what running them bears out', {timeout: 60_000}, async () => {
  const checker = new ClaimChecker('rules', CHECKS)
  for (const rules of fc.sample(ruleSets, seeded(100)))
    for (const diagnostic of await diagnose(filesOf(rules)))
      await checker.check(diagnostic, {rules}, JSON.stringify(rules))
  expect(checker.rarerThan(3)).toEqual([])
})
