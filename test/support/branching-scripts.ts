import {randomFrom} from './generators.js'

/** The declared values and ranges are narrower than those of `USERS`, as real users' are. `plan` is undeclared. */
export const SETTINGS = {
  attributes: {
    country: {type: 'string', values: ['US', 'GB']},
    age: {type: 'int', min: 2, max: 9},
    ratio: {type: 'float', min: 0, max: 1},
    paid: {type: 'bool'},
  },
}

export const USERS = Array.from({length: 80}, (_, i) => {
  const random = randomFrom(i + 1)
  const one = (...items) => items[Math.floor(random() * items.length)]
  const context = {
    country: one('US', 'US', 'GB', 'FR', '', '1', undefined),
    age: one(-1, 0, 1, 2, 3, 5, 10, 200, undefined),
    ratio: one(-2.5, 0, 0.5, 1, 2, 50, undefined),
    paid: one(true, false, undefined),
    plan: one('a', 'US', '', 0, 1, 2.5, true, false, [1], undefined),
  }
  return {id: one(String(i), String(i % 3), `u-${i}`), context}
})

const WHENS = [
  '(= country "US")',
  '(not (one-of country "US" "GB"))',
  '(or paid (< age 3))',
  '(and (>= age 2) (not paid))',
]

const SLIPS = [
  'k = late ?? 1;\nj = late;\nlate = 1;',
  'j = late;\nif (paid) {\nlate = 1;\n}',
  'j = contry;',
  'j = True;',
  'zero = 0;\nj = age % zero;',
  "word = 'a';\nj = word < 1;",
  'size = 2;\nj = [1, 2][size];',
  'if (n == n) {\nreturn false;\n}\nreturn false;',
]

/** Experiments whose scripts have a statement to a line, and tests that often repeat or contradict each other. */
export function branchingExperiments(seed, count) {
  const random = randomFrom(seed)
  const one = (...items) => items[Math.floor(random() * items.length)]
  const constant = () => one('0', '1', '2', '3', '5', '10', '0.5', '(-1)')
  const number = (depth) =>
    depth === 0 || random() < 0.6
      ? one('n', 'n', 'm', 'm', 'age', 'ratio', constant(), one('plan', 'userid', 'paid'))
      : one(
          () => `(${number(depth - 1)} ${one('+', '-', '*', '/', '%')} ${one(constant(), number(depth - 1))})`,
          () => `${one('min', 'max')}(${number(depth - 1)}, ${constant()})`,
          () => `round(${number(depth - 1)})`,
          () => `(${one('age', 'plan', `[1, 2, 5][${number(0)}]`)} ?? ${constant()})`,
        )()
  const test = (depth) =>
    depth === 0 || random() < 0.65
      ? one(
          () => `${number(2)} ${one('<', '<=', '>', '>=', '==', '!=')} ${one(constant(), constant(), number(1))}`,
          () => `${number(1)} ${one('<', '>=', '==')} ${constant()}`,
          () =>
            `${one('arm', 'country', 'plan', 'userid')} ${one('==', '!=')} ${one("'a'", "'b'", "'US'", "'1'", 'null')}`,
          () => one('paid', 'n', 'm', 'plan', 'age', 'country'),
        )()
      : one(`(${test(depth - 1)}) ${one('&&', '||')} (${test(depth - 1)})`, `!(${test(depth - 1)})`)
  const numberDraw = () =>
    `${one(
      `bernoulliTrial(p=${one(0, 0.5, 0.5, 1, 'ratio')}`,
      `randomInteger(min=${one(0, 1)}, max=${one(2, 5, 300, 'age')}`,
      `randomFloat(min=0, max=${one(1, 3)}`,
      `uniformChoice(choices=[${constant()}, ${number(1)}]`,
    )}, unit=userid)`
  const armDraw = () => `weightedChoice(choices=['a', 'b', 'c'], weights=[1, ${one(0, 1)}, 1], unit=userid)`
  const block = (depth) => Array.from({length: one(1, 1, 2, 3)}, () => statement(depth)).join('\n')
  const statement = (depth) => {
    if (depth > 0 && random() < 0.6) {
      const branch = () => `if (${test(2)}) {\n${block(depth - 1)}\n}`
      return one(branch, branch, () => `${branch()} else ${one(branch(), `{\n${block(depth - 1)}\n}`)}`)()
    }
    if (random() < 0.15) return `return ${one('true', 'false', 'false', test(1))};`
    return one(`${one('n', 'm')} = ${one(numberDraw(), number(2))};`, `arm = ${one(armDraw(), "'a'")};`)
  }
  return Array.from({length: count}, () => ({
    runtime: one('planout', 'planout', 'planout-js'),
    ...(random() < 0.3 && {when: one(...WHENS)}),
    script: [`n = ${numberDraw()};`, `m = ${one(numberDraw(), number(1))};`, `arm = ${armDraw()};`]
      .concat(random() < 0.5 ? one(...SLIPS) : [], block(2), block(2))
      .join('\n'),
  }))
}
