import fc from 'fast-check'

/** Every property runs the same cases each time. */
export const seeded = (numRuns) => ({seed: 20261220, numRuns})

/** A small seeded generator (mulberry32) that shares nothing with the code under test. */
export function randomFrom(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0
    let t = Math.imul(seed ^ (seed >>> 15), 1 | seed)
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32
  }
}

export const anyId = fc.oneof(
  fc.nat().map(String),
  fc.uuid(),
  fc.constantFrom('007', '0', '9007199254740993', 'a.b', 'José', '用户😀', 'x'.repeat(70)),
)

const levels = fc.uniqueArray(fc.constantFrom('0', '1', '7', "''", "'red'", "'é'", 'false'), {
  minLength: 1,
  maxLength: 5,
})
const probability = fc.integer({min: 0, max: 20}).map((n) => n / 20)

const shape = fc.oneof(
  levels.map((items) => `uniformChoice(choices=[${items}]`),
  levels.chain((items) =>
    fc
      .array(fc.nat(5), {minLength: items.length - 1, maxLength: items.length - 1})
      .map((weights) => `weightedChoice(choices=[${items}], weights=[${[...weights, 0.5]}]`),
  ),
  probability.map((p) => `bernoulliTrial(p=${p}`),
  fc
    .tuple(fc.integer({min: -9, max: 9}), fc.constantFrom(0, 5, 99, 2 ** 40))
    .map(([min, span]) => `randomInteger(min=${min}, max=${min + span}`),
  fc.tuple(fc.nat(5), fc.nat(5)).map(([min, span]) => `randomFloat(min=${min}, max=${min + span + 0.5}`),
  fc.tuple(levels, probability).map(([items, p]) => `bernoulliFilter(choices=[${items}], p=${p}`),
  levels.chain((items) =>
    fc
      .option(fc.nat(items.length))
      .map((draws) => `sample(choices=[${items}]${draws === null ? '' : `, draws=${draws}`}`),
  ),
)

const unit = fc.constantFrom(
  'userid',
  'userid',
  '[userid]',
  '[userid, page]',
  '[page, userid, age]',
  '[userid, true, 2.5]',
  '[userid, age + 1]',
)
const salt = fc.constantFrom('', '', ", salt='s'", ", full_salt='shared'")
const draw = fc.tuple(shape, unit, salt).map(([start, by, salted]) => `${start}, unit=${by}${salted})`)
const test = fc.constantFrom(
  'age > 30',
  "page == 'home'",
  'coin',
  "!coin && page != 'cart'",
  'age * 2 - 1 <= 59 || coin',
)

/** A script that draws in every way, on the inputs `userid`, `page` and `age`. Each param is assigned in one statement. */
export const drawingScript = fc
  .array(fc.tuple(draw, fc.option(fc.tuple(test, fc.option(draw), fc.boolean()))), {minLength: 1, maxLength: 5})
  .map((statements) => {
    const lines = statements.map(([first, branch], i) => {
      if (!branch) return `p${i} = ${first};`
      const [condition, otherwise, returns] = branch
      return `if (${condition}) { p${i} = ${first}; ${returns ? 'return true;' : ''} }${otherwise ? ` else { p${i} = ${otherwise}; }` : ''}`
    })
    return ['coin = bernoulliTrial(p=0.5, unit=userid);', ...lines].join('\n')
  })
