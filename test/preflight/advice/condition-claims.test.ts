import fc from 'fast-check'
import {expect, it} from 'vitest'
import {ClaimChecker} from '../../support/claims.js'
import {seeded} from '../../support/generators.js'
import {diagnose} from '../../support/projects.js'

// The brute force has its own evaluator, and a user on every side of every boundary.
const USERS = [undefined, 'US', 'GB', 'FR'].flatMap((country) =>
  [undefined, 1, 2, 3, 4, 5, 6].flatMap((age) => [undefined, true, false].map((paid) => ({country, age, paid}))),
)
const leaf = (text, fact, test) => ({text, truth: (user) => (user[fact] === undefined ? undefined : test(user[fact]))})
const LEAVES = [
  {text: 'true', truth: () => true},
  leaf('paid', 'paid', (x) => x),
  ...['US', 'GB'].flatMap((code) => [
    leaf(`(= country "${code}")`, 'country', (x) => x === code),
    leaf(`(not= country "${code}")`, 'country', (x) => x !== code),
  ]),
  ...[2, 5].flatMap((n) => [leaf(`(< age ${n})`, 'age', (x) => x < n), leaf(`(> age ${n})`, 'age', (x) => x > n)]),
]
const junction = (decisive) => (values) =>
  values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive
const LOGIC = {
  and: junction(false),
  or: junction(true),
  not: ([value]) => (value === undefined ? undefined : !value),
  cond: ([a, b, c, d, e]) => (a ? b : c ? d : e),
}

function conditions(depth) {
  if (depth === 0) return fc.constantFrom(...LEAVES)
  const call = (name, count) => fc.tuple(...Array(count).fill(conditions(depth - 1))).map((args) => ({name, args}))
  return fc.oneof(conditions(0), call('and', 2), call('or', 2), call('not', 1), call('cond', 5))
}

/** One test a line, so that a finding's line names it. */
const partsOf = (node) => [node, ...(node.args ?? []).flatMap(partsOf)]
const print = (node) => node.text ?? `(${node.name}\n    ${node.args.map(print).join('\n    ')})`
const distinct = (node) => ({...node, args: node.args?.map(distinct)})
const truth = (node, user, off?) =>
  node === off ? false : node.args ? LOGIC[node.name](node.args.map((arg) => truth(arg, user, off))) : node.truth(user)

const CHECKS = {
  never: ({part}) => USERS.filter((user) => truth(part, user) === true),
  neverFalse: ({part}) => USERS.filter((user) => truth(part, user) === false),
  branch: hasEffect,
  neverWithRest: hasEffect,
  bareTrue: ({root, part}) =>
    USERS.filter(
      (user) =>
        !truth(
          partsOf(root).find(({args}) => args?.includes(part)),
          user,
        ),
    ),
}

function hasEffect({root, part}) {
  return USERS.filter((user) => !truth(root, user, part) !== !truth(root, user))
}

it('calls a test never true, never false or of no effect only if it is', {timeout: 60_000}, async () => {
  const checker = new ClaimChecker('conditions', CHECKS)
  for (const root of fc.sample(conditions(3).map(distinct), seeded(400))) {
    const found = await diagnose({
      'experiment.yaml': 'attributes: {country: {type: string}, age: {type: int}, paid: {type: bool}}',
      'experiments/e.yaml': `when: |\n    ${print(root)}\nvariants: [control, b]`,
    })
    for (const diagnostic of found)
      await checker.check(diagnostic, {root, part: partsOf(root)[diagnostic.line - 2]}, print(root))
  }
  expect(checker.rarerThan(3)).toEqual([])
})
