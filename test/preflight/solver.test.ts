import {createHash} from 'node:crypto'
import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {assign, lint, loadProject} from '../../src/index.js'
import {seeded} from '../support/generators.js'
import {codes, folder, write} from '../support/projects.js'

// The brute force below has its own evaluator. Each test is its text, the facts that it reads, and its truth.
const place = (id) =>
  (100 * Number(BigInt(`0x${createHash('sha1').update(`g.${id}`).digest('hex').slice(0, 15)}`))) / 2 ** 60
const unlistedId = (low, high) =>
  Array.from({length: 999}, (_, i) => `u${i}`).find((id) => place(id) >= low && place(id) < high)
const LISTS = {staff: ['1', '2'], beta: ['1', '2', '3']}

/** For each fact, a value on every side of every boundary that the tests below can draw. */
const RELEVANT = {
  id: ['1', '2', '3', unlistedId(0, 20), unlistedId(20, 60), unlistedId(60, 100)].map((id) => ({id, place: place(id)})),
  locale: [undefined, 'en', 'en-US', 'en-GB', 'pt'],
  posts: [undefined, 4, 5, 6, 7, 9, 10],
  paid: [undefined, true, false],
  version: [undefined, 408, 409, 409.5, 410, 411],
  day: [undefined, 0, 1, 1.5, 2, 3],
  point: [undefined, [0, 179], [0, 176], [0, -176], [0, -174], [7, 0]],
}

const COMPARISONS = {
  '=': (a, b) => a === b,
  'not=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
}
const leaf = (text, fact, test) => ({
  text,
  facts: [fact],
  truth: (user) => (user[fact] === undefined ? undefined : test(user[fact])),
})
const compared = (name, fact, literals) =>
  Object.entries(COMPARISONS).flatMap(([sign, holds]) =>
    literals.flatMap(([text, value]) => [
      leaf(`(${sign} ${name} ${text})`, fact, (x) => holds(x, value)),
      leaf(`(${sign} ${text} ${name})`, fact, (x) => holds(value, x)),
    ]),
  )
const area = (lng, half) =>
  leaf(
    `(in-area 0 ${lng} ${half} current-lat current-lng)`,
    'point',
    ([y, x]) => Math.abs(y) <= half && Math.abs(((x - lng + 540) % 360) - 180) <= half,
  )

const TEXT_TESTS = [
  leaf('(= platform "ab")', 'platform', (x) => x === 'ab'),
  leaf('(one-of platform "ab" "bc")', 'platform', (x) => ['ab', 'bc'].includes(x)),
  leaf('(starts-with platform "ab")', 'platform', (x) => x.startsWith('ab')),
  ...['b', 'ab', 'c'].map((end) => leaf(`(ends-with platform "${end}")`, 'platform', (x) => x.endsWith(end))),
  ...['', 'b', 'ab', 'bc'].map((part) => leaf(`(contains platform "${part}")`, 'platform', (x) => x.includes(part))),
]
const textsUpTo = (length) =>
  length === 0 ? [''] : ['', ...textsUpTo(length - 1).flatMap((text) => [...'abcx'].map((letter) => text + letter))]
const outcomes = (platform) => TEXT_TESTS.map(({truth}) => truth({platform})).join()
RELEVANT.platform = [undefined, ...new Map(textsUpTo(6).map((text) => [outcomes(text), text])).values()]

const FAMILIES = [
  TEXT_TESTS,
  [
    leaf('(= locale "en")', 'locale', (x) => x === 'en'),
    leaf('(one-of locale "en" "en-US")', 'locale', (x) => ['en', 'en-US'].includes(x)),
    leaf('(starts-with locale "en")', 'locale', (x) => x.startsWith('en')),
  ],
  compared('posts', 'posts', [
    ['5', 5],
    ['6', 6],
    ['5.5', 5.5],
    ['9', 9],
  ]),
  [leaf('paid', 'paid', (x) => x), leaf('(= paid false)', 'paid', (x) => !x)],
  compared('client-version', 'version', [
    ['"4.9"', 409],
    ['"4.9.0"', 409],
    ['"4.10"', 410],
  ]),
  compared('account-created', 'day', [
    ['"2025-01-01"', 1],
    ['"2025-01-02T02:00:00+02:00"', 2],
  ]),
  [area(179, 2), area(179, 5), area(-178, 5)],
  [
    ...[0, 20, 60, 100].map((percent) =>
      leaf(`(in-sample-group "g" ${percent} user-id)`, 'id', (x) => x.place < percent),
    ),
    ...Object.entries(LISTS).map(([name, ids]) =>
      leaf(`(in-list "${name}" user-id)`, 'id', ({id}) => ids.includes(id)),
    ),
    leaf('(= user-id "1")', 'id', ({id}) => id === '1'),
  ],
]
RELEVANT.point.push([0, 177.5], [0, -178], [3, 179], [3, 176], [3, -174])

const combined = (name, parts, decide) => ({
  text: `(${name} ${parts.map(({text}) => text).join(' ')})`,
  facts: parts.flatMap(({facts}) => facts),
  truth: (user) => decide(parts.map(({truth}) => truth(user))),
})
const junction = (decisive) => (values) =>
  values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive

/** Rules over three families of tests at a time, so that they often meet. */
const ruleSets = fc.subarray(FAMILIES, {minLength: 1, maxLength: 3}).chain((families) => {
  const {test} = fc.letrec((tie) => ({
    test: fc.oneof(
      {maxDepth: 2},
      fc.oneof(...families.map((family) => fc.constantFrom(...family))),
      fc.tuple(tie('test'), tie('test')).map((parts) => combined('and', parts, junction(false))),
      fc.tuple(tie('test'), tie('test')).map((parts) => combined('or', parts, junction(true))),
      tie('test').map((part) => combined('not', [part], ([x]) => (x === undefined ? x : !x))),
      fc
        .tuple(tie('test'), tie('test'), tie('test'))
        .map((parts) => combined('cond', parts, ([x, y, z]) => (x === true ? y : z))),
    ),
  }))
  return fc.array(fc.record({test, controls: fc.subarray(['A', 'B', 'C'], {minLength: 1})}), {
    minLength: 2,
    maxLength: 6,
  })
})

function bruteForce(rules) {
  const facts = [...new Set(rules.flatMap(({test}) => test.facts))]
  const users = facts.reduce(
    (partial, fact) => partial.flatMap((user) => RELEVANT[fact].map((value) => ({...user, [fact]: value}))),
    [{}],
  )
  const [live, losing] = [new Set(), new Set()]
  for (const user of users) {
    const applied = []
    rules.forEach(({test, controls}, index) => {
      if (test.truth(user) !== true) return
      const rivals = applied.filter((earlier) => earlier.some((control) => controls.includes(control)))
      if (rivals.length === 0) {
        live.add(index)
        applied.push(controls)
      }
      if (rivals.some((earlier) => controls.some((control) => !earlier.includes(control)))) losing.add(index)
    })
  }
  // A rule that is dead is reported as that, and not also as skipped.
  return rules.flatMap((_, index) =>
    !live.has(index) ? [`dead-rule ${index + 1}`] : losing.has(index) ? [`skipped-block ${index + 1}`] : [],
  )
}

/** These projects leave controls and lists unused, and their random tests often have one outcome. */
const NO_ADVICE = {unused: 'off', unreachable: 'off'}

const filesFor = (rules) => ({
  'experiment.yaml': {
    lint: NO_ADVICE,
    attributes: {posts: {type: 'int', min: 0, max: 1}, likes: {type: 'int'}, paid: {type: 'bool'}},
  },
  'controls.yaml': ['A', 'B', 'C'].map((name) => ({name, type: 'bool', fallback: false})),
  ...Object.fromEntries(Object.entries(LISTS).map(([name, ids]) => [`lists/${name}.txt`, ids.join('\n')])),
  'rules.yaml': rules
    .map(
      ({test, controls}, i) =>
        `- ${JSON.stringify({ID: `r${i + 1}`, when: test.text, Config: Object.fromEntries(controls.map((name) => [name, true]))})}\n`,
    )
    .join(''),
})

it('agrees with brute force about dead-rule and skipped-block, both ways, and shows real users', async () => {
  const seen = {'dead-rule': 0, 'skipped-block': 0}
  const root = folder(filesFor([]))
  const property = fc.asyncProperty(ruleSets, async (rules) => {
    write(root, {'rules.yaml': filesFor(rules)['rules.yaml']})
    const {diagnostics} = await lint(root)
    let project
    expect(diagnostics.map(({code, line}) => `${code} ${line}`)).toEqual(bruteForce(rules))
    for (const {code, line, message} of diagnostics) {
      seen[code]++
      if (code !== 'skipped-block') continue
      const context = Object.fromEntries(
        [...message.matchAll(/--set ([\w-]+)=(\S+)/g)].map(([, name, value]) => [name, value]),
      )
      project ??= await loadProject(root)
      const {explain, rules: applied} = assign(project, /--user (\S+)/.exec(message)[1], context, {
        explain: true,
      })
      expect([explain.rules[line - 1].fate, applied], message).toEqual([
        'skipped',
        expect.arrayContaining([/get "(\w+)"/.exec(message)[1]]),
      ])
    }
  })
  await fc.assert(property, seeded(800))
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(200)
})

describe('what it cannot model', () => {
  const rules = (...texts) => filesFor(texts.map((text) => ({test: {text}, controls: ['A']})))

  it('is possible', async () => {
    expect(await codes(rules('(> (* posts 2) 10)', '(= (mod posts 2) 0)', '(> posts likes)', '(< posts 3)'))).toEqual(
      [],
    )
  })

  it('still equals itself', async () => {
    expect(await codes(rules('(> (* posts 2) 10)', '(> (* posts 2) 20)'))).toEqual(['dead-rule'])
    expect(await codes(rules('(>= posts likes)', '(< likes posts)'))).toEqual(['dead-rule'])
  })

  it('includes a long list, which still nests within itself', async () => {
    const long = {'lists/all.txt': Array.from({length: 5000}, (_, i) => i).join('\n')}
    expect(
      await codes({
        ...rules('(in-list "all" user-id)', '(and paid (in-list "all" user-id))', '(= user-id "x")'),
        ...long,
      }),
    ).toEqual(['dead-rule'])
  })

  it('includes a question too hard for its budget, which ends with no finding', async () => {
    // Twelve pigeons in eleven holes: impossible, but only by trying every way.
    const pigeons = Array.from({length: 12}, (_, i) => `p${i}`)
    const holes = Array.from({length: 11}, (_, i) => i)
    const apart = holes.flatMap((hole) =>
      pigeons.flatMap((a, i) => pigeons.slice(0, i).map((b) => `(or (not= ${a} ${hole}) (not= ${b} ${hole}))`)),
    )
    const files = rules(
      `(and ${pigeons.map((name) => `(one-of ${name} ${holes.join(' ')})`).join(' ')} ${apart.join(' ')})`,
    )
    expect(
      await codes({
        ...files,
        'experiment.yaml': {
          lint: NO_ADVICE,
          attributes: Object.fromEntries(pigeons.map((name) => [name, {type: 'int'}])),
        },
      }),
    ).toEqual([])
  })
})
