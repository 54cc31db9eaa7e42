import fc from 'fast-check'
import {expect, it} from 'vitest'
import {assign, lint, loadProject} from '../../../src/index.js'
import {seeded} from '../../support/generators.js'
import {folder} from '../../support/projects.js'

const small = fc.nat(2)
const few = (item) => fc.array(item, {minLength: 2, maxLength: 3})
const draw = fc.oneof(
  fc.constantFrom(0, 0.5, 0.5, 1).map((p) => `bernoulliTrial(p=${p}`),
  few(small).map((choices) => `uniformChoice(choices=[${choices}]`),
  fc.tuple(small, small).map((weights) => `weightedChoice(choices=[0, 1, 2], weights=[${weights}, 1]`),
)
const test = fc.constantFrom('t', '!t', 't == 2', 't && age > 30', '!t || age > 30', 'age > 30')
const action = fc.constantFrom('n = 1;', 'n = 1;', 'n = 2;', 'n = 1; m = 1;', 'return false;')
const statement = fc
  .tuple(test, action, fc.option(action, {freq: 2}))
  .map(([when, then, otherwise]) => `if (${when}) { ${then} }${otherwise ? ` else { ${otherwise} }` : ''}`)
const script = fc
  .tuple(draw, fc.constantFrom('', 'n = 1;'), fc.array(statement, {maxLength: 2}))
  .map(([call, first, rest]) => ({script: [`t = ${call}, unit=userid);`, first, ...rest].join('\n')}))
const variants = few(fc.tuple(small, fc.constantFrom({n: 1}, {n: 2}, {n: 1, m: 1})))
  .filter((arms) => arms.some(([weight]) => weight > 0))
  .map((arms) => ({variants: arms.map(([weight, params], i) => ({name: ['red', 'tan', 'sky'][i], weight, params}))}))
const factors = few(small).map((n) => ({factors: {n}}))

/** Each claim, and what must then hold for every user. */
const CLAIMS: [RegExp, (user, ...said: string[]) => boolean][] = [
  [/draw always gives "?(\d)/, ({params}, value) => params.t === Number(value)],
  [/^Users who draw (\d) for "t" are never/, ({enrolled, params}, value) => !enrolled || params.t !== Number(value)],
  [/its users get n = (\d)/, ({enrolled, params}, value) => !enrolled || params.n === Number(value)],
  [/^The control, "(\w+)", has a weight of 0/, ({variant}, name) => variant !== name],
  [/every enrolled user gets "(\w+)"/, ({variant}, name) => variant === name],
  [/^Every level of "n" is (\d)/, ({params}, value) => params.n === Number(value)],
  [/^Users in "(\w+)" get no "(\w+)"/, ({variant, params}, name, param) => variant !== name || !(param in params)],
]

it('claims of arms only what running the experiment bears out', async () => {
  const designs = fc.sample(fc.oneof({arbitrary: script, weight: 4}, variants, factors), seeded(300))
  const root = folder(Object.fromEntries(designs.map((design, i) => [`experiments/e${i}.json`, design])))
  const [{diagnostics}, project] = [await lint(root), await loadProject(root)]
  const users = Array.from({length: 100}, (_, i) => assign(project, String(i), {age: i % 60}).experiments)
  for (const [pattern, holds] of CLAIMS) {
    const made = diagnostics.filter(({message}) => pattern.test(message))
    expect(made.length, String(pattern)).toBeGreaterThan(0)
    for (const {message, file} of made) {
      const i = Number(/e(\d+)\.json$/.exec(file)![1])
      const against = users.filter((user) => !holds(user[`e${i}`], ...pattern.exec(message)!.slice(1)))
      expect(against.length, `${message}\n${JSON.stringify(designs[i])}`).toBe(0)
    }
  }
})
