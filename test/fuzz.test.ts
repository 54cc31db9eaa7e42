import {readdirSync, statSync} from 'node:fs'
import path from 'node:path'
import {expect, it} from 'vitest'
import {
  assign,
  compile,
  decodeToken,
  hashProject,
  lint,
  loadProject,
  runTests,
  simulate,
  UserError,
} from '../src/index.js'
import {randomFrom} from './support/generators.js'
import {folder, read, ROOT, write} from './support/projects.js'

const SCRAPS = [
  ...'{}[]()"\',:;#@&*!|<>=-+/%\\\n\t .“😀\0'.match(/./gsu),
  ...[
    'null',
    'true',
    '1e999',
    '-1',
    '0',
    '0.5',
    '""',
    '[]',
    '{}',
    '- ',
    ': ',
    '&a ',
    '*a',
    '<<',
    '---\n',
    '!!',
    '__proto__',
    'constructor',
    '\\u12',
    '%zz',
  ],
  ...[
    'if',
    'else',
    'return',
    'unit=',
    'userid',
    'salt',
    'sample(',
    '(and ',
    '(cond ',
    'user-id',
    'sets:',
    'op',
    'weight',
    'script',
    'remove',
  ],
]

/** Makes one to three small edits: whole words as often as characters, so that many results still parse. */
function mutator(seed) {
  const random = randomFrom(seed)
  const pick = (items) => items[Math.floor(random() * items.length)]
  const mutate = (text) => {
    const pieces = text.match(/[\w.-]+|[^]/g) ?? []
    for (let edits = pick([1, 1, 2, 3]); edits > 0; edits--) {
      const words = pieces.flatMap((piece, i) => (/\w/.test(piece) ? [i] : []))
      const at = random() < 0.6 ? (pick(words) ?? 0) : Math.floor(random() * pieces.length)
      pieces.splice(
        at,
        pick([0, 1, 1, 1, 4]),
        ...pick([[], [pick(SCRAPS)], [pick(SCRAPS)], [pieces[pick(words)] ?? '']]),
      )
    }
    return pieces.join('')
  }
  return {pick, mutate}
}

/** A user's error is a fine outcome. Anything else is thrown on, with the input. */
async function outcomeOf(input, action) {
  try {
    await action()
    return 'accepted'
  } catch (error) {
    if (error instanceof UserError) return 'refused'
    throw new Error(`This input met a bug:\n${JSON.stringify(input)}`, {cause: error})
  }
}

async function expectBothOutcomes(runs, attempt) {
  const outcomes = new Set()
  for (let run = 0; run < runs; run++) outcomes.add(await attempt())
  expect([...outcomes].sort()).toEqual(['accepted', 'refused'])
}

const SCRIPT = `odds = @{"US": 0.2}; a = bernoulliTrial(p=odds[locale] ?? 0.5, unit=[userid, 1]);
if (a && !b || -1 * 2 % 3 >= 4) { c = sample(choices=['x', "y"], draws=1, unit=userid); return false; }
else { switch { a == 1 => d = weightedChoice(choices=[1, 2], weights=[1, 3], unit=userid) ; } }
e = 2 * randomInteger(min=1, max=6, unit=userid, salt='e') + length([a]); f = bernoulliFilter(choices=[1, 2], p=0.5, unit=userid);`

const EXPRESSION = `(and (or (in-area 38.7 -9.1 0.5 current-lat current-lng) (one-of locale "pt" "en")) ; note
  (cond (starts-with platform "i") (>= client-version "4.10") (< account-created "2025-01-01")) (not= (mod (+ current-lat 2) 3) 1)
  (in-sample-group "g" 5.0 user-id) (not (in-list "staff" user-id)))`

function filesOf(example) {
  const root = path.join(ROOT, 'examples', example)
  const names = readdirSync(root, {recursive: true}).filter(
    (name) => !name.startsWith('.') && statSync(path.join(root, name)).isFile(),
  )
  return Object.fromEntries(names.map((name) => [name, read(root, name)]))
}

const RULES = filesOf('regional-launch')
const STOREFRONT = {...filesOf('storefront'), 'experiments/discount.planout': SCRIPT.replace('!b', '!locale')}
const OTHER_FORMATS = {
  'experiments/compiled.json': JSON.stringify(compile(SCRIPT.replace('!b', '!locale'))),
  'experiments/buckets.json': filesOf('rocketbucket')['config.json'],
  'experiments/done.yaml':
    'status: completed\nwinner: {a: 1}\ncontrol: {a: 2}\nfactors: &f {a: [1, 2]}\nlabels: {team: web}\n',
  'experiments/choices.json': JSON.stringify({
    name: 'c',
    experiments: [
      {name: 'e', segments: 'ff'.repeat(16), params: [{name: 'p', values: {choices: ['a', 'b'], weights: [1, 2]}}]},
    ],
  }),
}

/** Lint must report and never throw; whatever then loads must also run. */
async function exercise(root) {
  await lint(root).catch((error) => Promise.reject(new Error('lint threw', {cause: error})))
  const project = await loadProject(root)
  hashProject(project)
  assign(project, '7', {locale: 'US'}, {explain: true})
  runTests(project)
  await simulate(project, {users: 20, set: {locale: 'US'}})
}

async function fuzzFile(runs, seed, base, nextFile) {
  const tools = mutator(seed)
  const root = folder(base)
  await exercise(root)
  await expectBothOutcomes(runs, async () => {
    const [name, text] = nextFile(tools)
    write(root, {[name]: text})
    const outcome = await outcomeOf([name, text], () => exercise(root))
    write(root, {[name]: base[name]})
    return outcome
  })
}

it('the PlanOut reader gives only diagnostics', async () => {
  const name = 'experiments/s.planout'
  await fuzzFile(1200, 1, {[name]: STOREFRONT['experiments/discount.planout']}, ({mutate}) => [
    name,
    mutate(STOREFRONT['experiments/discount.planout']),
  ])
})

it('the expression reader gives only diagnostics', async () => {
  const rules = (...conditions) =>
    JSON.stringify(
      conditions.map((when, i) => ({
        ID: `r${i}`,
        when,
        Config: i === 0 ? {PageSize: 1} : {PageSize: 2, ChatEnabled: true},
      })),
    )
  const base = {'controls.yaml': RULES['controls.yaml'], 'lists/staff.txt': '7', 'rules.json': rules(EXPRESSION)}
  await fuzzFile(800, 2, base, ({mutate}) => ['rules.json', rules(mutate(EXPRESSION), EXPRESSION)])
})

it('the token reader gives only diagnostics', async () => {
  const {pick, mutate} = mutator(3)
  await expectBothOutcomes(5000, () => {
    const token = mutate(pick(['values:A=0.2,B=x', 'sets:Calm,Wild', 'values%3AA%3D1']))
    return outcomeOf(token, () => decodeToken(token, {Calm: {A: 1}, Wild: {}}))
  })
})

// Every edit has its whole project read again, so three small projects cost a third of one large one.
it('the project readers give only diagnostics', async () => {
  for (const project of [RULES, STOREFRONT, OTHER_FORMATS])
    await fuzzFile(200, 4, project, ({pick, mutate}) => {
      const name = pick(Object.keys(project))
      return [name, mutate(project[name])]
    })
})
