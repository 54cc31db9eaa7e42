// Each claim about the arms of an experiment is put to the evaluator, for a hundred users.
import fc from 'fast-check'
import {expect, it} from 'vitest'
import {assign, lint, loadProject} from '../../../src/index.js'
import {ClaimChecker} from '../../support/claims.js'
import {seeded} from '../../support/generators.js'
import {folder, load} from '../../support/projects.js'

const one = fc.constantFrom
const small = fc.nat(2)
const few = (item, minLength = 2) => fc.array(item, {minLength, maxLength: 3})

const draw = fc.oneof(
  one(0, 0.5, 0.5, 1).map((p) => `bernoulliTrial(p=${p}`),
  few(small).map((choices) => `uniformChoice(choices=[${choices}]`),
  fc.tuple(small, small).map((weights) => `weightedChoice(choices=[0, 1, 2], weights=[${weights}, 1]`),
)
const unit = one(...Array(8).fill('userid'), 'country', 'userId')
const test = one('t', '!t', 't == 2', 't && age > 30', '!t || age > 30', 'age > 30')
const action = one('n = 1;', 'n = 1;', 'n = 2;', 'n = 1; m = 1;', 'return false;')
const statement = fc
  .tuple(test, action, fc.option(action, {freq: 2}))
  .map(([when, then, otherwise]) => `if (${when}) { ${then} }${otherwise ? ` else { ${otherwise} }` : ''}`)
const numbered = fc
  .tuple(draw, unit, one('', 'n = 1;'), fc.array(statement, {maxLength: 2}))
  .map(([call, id, first, rest]) => ({script: [`t = ${call}, unit=${id});`, first, ...rest].join('\n')}))

const named = fc.tuple(small, few(one('', 'm = 1;'))).map(([weight, extras]) => {
  const arms = ['control', 'tan', 'sky']
  const branches = extras.map((extra, i) => `if (t == '${arms[i]}') { n = ${i + 1}; ${extra} }`)
  const call = `weightedChoice(choices=${JSON.stringify(arms)}, weights=[${weight}, 1, 1], unit=userid)`
  return {script: `t = ${call};\n${branches.join(' else ')}`}
})

const variants = fc
  .tuple(few(fc.tuple(small, one({n: 1}, {n: 2}, {n: 1, m: 1}, {size: 3})), 1), one('red', 'red', 'new'))
  .filter(([arms]) => arms.some(([weight]) => weight > 0))
  .map(([arms, first]) => ({
    when: '(> age 10)',
    variants: arms.map(([weight, params], i) => ({name: [first, 'old', 'sky'][i], weight, params})),
  }))
const factors = few(small, 1).map((n) => ({factors: {n}}))
const completed = one({n: 1}, {n: 2, m: 1}).map((winner) => ({
  status: 'completed',
  winner,
  factors: {n: [1, 2], m: [1, 2]},
}))
const namespace = one('colour', 'color', 'Color').map((name) => ({
  segments: 2,
  defaults: {color: 'gray'},
  history: [{add: 'a', segments: 1, factors: {[name]: ['red', 'blue']}}],
}))
const design = fc.oneof(
  {arbitrary: numbered, weight: 8},
  {arbitrary: named, weight: 3},
  {arbitrary: variants, weight: 4},
  {arbitrary: factors, weight: 2},
  completed,
  namespace,
)

const SHARED = {
  'experiment.yaml': {attributes: {age: {type: 'int'}, country: {type: 'string'}}},
  'controls.yaml': [{name: 'size', type: 'int', fallback: 7}],
}
const CONTEXTS = Array.from({length: 100}, (_, i) => ({age: i % 60, country: ['US', 'GB', 'BR'][i % 3]}))
const assignAll = (project) => CONTEXTS.map((context, i) => ({context, ...assign(project, String(i), context)}))
const assignAlone = async (design) =>
  assignAll(await load({...SHARED, 'experiments/e.json': design})).map(({experiments}) => experiments.e)

/** Gives the users who break a rule, out of all or out of the enrolled. */
const allUsers =
  (holds) =>
  ({users}, ...said) =>
    users.filter((user) => !holds(user, ...said))
const allEnrolled = (holds) => allUsers((user, ...said) => !user.enrolled || holds(user, ...said))
const unlikeFirst = (users, pick) =>
  users.filter((user) => JSON.stringify(pick(user)) !== JSON.stringify(pick(users[0])))

const CHECKS = {
  oneOutcome: allUsers(({params}, value) => String(params.t) === value),
  neverEnrolled: allEnrolled(({params}, value, name) => String(params[name]) !== value),
  idleDraw: allEnrolled(({params}, name, value) => params[name] === parseInt(value)),
  emptyControl: allEnrolled(({variant}, name) => variant !== name),
  undrawnControl: allUsers(({params}) => params.t !== 'control'),
  oneVariant: allEnrolled(({variant}, name) => variant === name),
  oneLevel: allEnrolled(({params}, name, value) => params[name] === Number(value)),
  oneArm: ({users}) =>
    unlikeFirst(
      users.filter(({enrolled}) => enrolled),
      ({variant, params}) => [variant, params],
    ),
  sameParams: ({users}, names) =>
    unlikeFirst(
      users.filter(({variant}) => names.includes(`"${variant}"`)),
      ({params}) => params,
    ),
  lackingVariant: allUsers(({variant, params}, name, param) => variant !== name || !(param in params)),
  async lackingBranch({text, column}, param) {
    const users = await assignAlone(`${text.slice(0, column - 1)}here = 1; ${text.slice(column - 1)}`)
    const inBranch = users.filter(({params}) => params.here)
    // With a country as the unit, a branch may get none of the three.
    if (!text.includes('country')) expect(inBranch, text).not.toEqual([])
    return inBranch.filter(({params}) => param in params)
  },
  noBranch: allUsers(({params}, arm, param) => params.t !== arm || !(param in params)),
  missedDefault: allUsers(({params}, name) => params[name] === 'gray'),
  conflict: ({users}, name) => unlikeFirst(users, ({controls}) => controls[name]),
  weakUnit: ({users}, input) =>
    users.filter(
      ({context, params}) => params.t !== users.find((each) => each.context[input] === context[input]).params.t,
    ),
  misspeltUnit: async ({design}, unit) => unlikeFirst(await assignAlone({...design, unit}), ({params}) => params.t),
  outsiders({users, design}, name) {
    const {params} = design.variants.find((variant) => variant.name === name)
    return users.filter((user) => !user.enrolled && JSON.stringify(user.params) !== JSON.stringify(params))
  },
  partialWinner: allUsers(({params}, name) => !(name in params)),
}

it('claims of arms only what running the experiment bears out', {timeout: 60_000}, async () => {
  const designs = fc.sample(design, seeded(500))
  const texts = designs.map((each, i) => JSON.stringify({...(each.history && {namespace: `e${i}`}), ...each}))
  const root = folder({...SHARED, ...Object.fromEntries(texts.map((text, i) => [`experiments/e${i}.json`, text]))})
  const everyone = assignAll(await loadProject(root))
  const checker = new ClaimChecker('arms', CHECKS)
  for (const diagnostic of (await lint(root)).diagnostics) {
    const i = Number(/e(\d+)\.json$/.exec(diagnostic.file)[1])
    const users = everyone.map(({context, controls, experiments}) => ({context, controls, ...experiments[`e${i}`]}))
    await checker.check(diagnostic, {users, design: designs[i], text: texts[i]}, texts[i])
  }
  expect(checker.rarerThan(3)).toEqual([])
})
