import {describe, expect, it} from 'vitest'
import {lint, simulate} from '../../../src/index.js'
import {codes, diagnose, folder, load, places} from '../../support/projects.js'

const SETTINGS = `attributes:
  country: {type: string, values: [US, GB, CA, DE]}
  platform: {type: string, values: [ios, android, web]}
  locale: {type: string, values: [en-US, pt-BR, pt-PT]}
  plan: {type: string, values: [premium, tier-1, plan-a]}
  build: {type: string}
  company-id: {type: string, values: [a, b]}
  age: {type: int, min: 13, max: 90}
  orders: {type: int, min: 0, max: 40}
  paid: {type: bool}
  born: {type: date}
  account-created: {type: date, min: 2022-01-01, max: 2026-06-01}
`
const CHAT = {name: 'Chat', type: 'bool', fallback: false}
const rule = (ID, when, Chat = true, more = {}) => ({ID, when, Config: {Chat}, ...more})
const withRules = (...rules) => ({'experiment.yaml': SETTINGS, 'controls.yaml': [CHAT], 'rules.yaml': rules})
const experiment = (body) => ({'experiment.yaml': SETTINGS, 'experiments/e.yaml': body})
const sample = (group, percent) => `(in-sample-group "${group}" ${percent} user-id)`
const area = (box) => `(in-area ${box} current-lat current-lng)`

describe('a condition', () => {
  it.each([
    ...['iOS', 'ios ', 'andriod', 'androd', 'ios,web', 'ios web'].map((text) => [
      'unknown-value',
      `(= platform "${text}")`,
    ]),
    ...['us', 'UK', 'USA', 'Germany', 'US, JP'].map((text) => ['unknown-value', `(not= "${text}" country)`]),
    ['unknown-value', '(one-of locale "en-US" "pt_PT")'],
    ['unknown-value', '(= locale "pt")'],
    ['unknown-value', '(starts-with locale "PT")'],
    ['odd-number', sample('chat', 0.05)],
    ['odd-number', sample('chat-50', 0.5)],
    ['odd-number', area('-9.14 38.72 0.3')],
    ['odd-number', area('-74 40.7 0.3')],
    ['odd-number', area('38.7 -9.1 5')],
    ['odd-number', '(in-area 38.72 -9.14 0.3 current-lng current-lat)'],
    ['odd-number', '(> account-created "2062-03-01")'],
    ['odd-number', '(> account-created "2002-03-01")'],
    ['bad-value', '(and (>= build "4.9") (< build "5.0"))'],
    ['weak-unit', '(in-sample-group "chat" 10 country)'],
    ['unreachable', '(and paid (or (> age 18) (< age 65)))'],
    ['unreachable', '(or paid (and (= country "US") (= country "GB")))'],
    ['unreachable', '(and (= country "US") (or paid (= country "GB")))'],
    ['unreachable', '(cond (> age 18) true (> age 65) false paid)'],
    ['unreachable', '(or true paid)'],
    ['unknown-value', '(= locale "pt-*")'],
    ['bad-value', '(> (/ 10 orders) 1)'],
    ['bad-value', '(or paid (> (/ age 0) 1))'],
    ['dead-rule', '(and (= country "US") (= country "GB"))'],
  ])('gets %s for %s', async (code, when) => {
    expect(await codes(withRules(rule('chat', when)))).toEqual([code])
  })

  it.each([
    '(one-of locale "pt-AO" "es-US")',
    '(starts-with locale "pt")',
    '(one-of country "CH" "BG")',
    '(one-of platform "mweb" "tvos" "ipados")',
    '(one-of platform "ios" "iOS")',
    '(one-of plan "tier-2" "plan-b")',
    sample('chat', 0.5),
    sample('canary', 0.1),
    `${sample('chat', 0.25)} ; 0.25%`,
    sample('chat', 100),
    `(or paid ${sample('chat', 0)})`,
    '(in-sample-group "chat" 10 company-id)',
    area('50 10 20'),
    area('78.22 15.65 0.2'),
    '(and (> account-created "1970-01-01") (< account-created "2099-12-31"))',
    '(< born "1960-01-01")',
    '(and (>= age 0) (> age 18))',
    '(and (> orders 0) (> (/ 10 orders) 1))',
    '(> (/ 10 age) 0.2)',
    'true',
  ])('is left alone: %s', async (when) => {
    expect(await codes(withRules(rule('chat', when)))).toEqual([])
  })
})

describe('rules', () => {
  it.each([
    ['ThemeTest', 'theme_test', ['unknown-value']],
    ['LisbonChat', 'LisbonChta', ['unknown-value']],
    ['checkout', 'chekout', ['unknown-value']],
    ['Chat-1', 'Chat-2', []],
    ['ChatA', 'ChatB', []],
    ['chat', 'chat2', []],
  ])('with the groups %s and %s', async (first, second, expected) => {
    expect(await codes(withRules(rule('a', sample(first, 10)), rule('b', sample(second, 20))))).toEqual(expected)
  })

  const [launch, holdback] = [rule('us', '(= country "US")'), rule('rest', sample('g', 5), false)]
  it.each([
    ['a holdback first', [holdback, launch], []],
    ['a holdback last', [launch, holdback], ['unreachable']],
    ['one user before a holdback', [rule('me', '(= user-id "1")'), holdback, launch], []],
    ['a control arm', [rule('arm', sample('g', 2)), holdback], []],
    ['a spelt-out default', [launch, rule('rest', 'true', false)], []],
    ['a division that another rule guards', [rule('new', '(= orders 0)'), rule('few', '(> (/ 10 orders) 1)')], []],
    ['a launch of the fallback', [rule('gb', '(= country "GB")', false), launch], ['unused']],
  ])('with %s', async (_, rules, expected) => {
    expect(await codes(withRules(...rules))).toEqual(expected)
  })

  it('take a small percent as meant where a comment repeats it', async () => {
    const rules = `# Start at 0.2%.\n- ${JSON.stringify(rule('chat', sample('chat', 0.2)))}`
    expect(await codes({...withRules(), 'rules.yaml': rules})).toEqual([])
    expect(await codes({...withRules(), 'rules.yaml': rules.replace('0.2%', '20%')})).toEqual(['odd-number'])
  })

  it('leave a control unset and a list unread', async () => {
    const files = {
      ...withRules(launch),
      'controls.yaml': `- ${JSON.stringify(CHAT)}\n- {name: Old, type: int, fallback: 1}`,
      'lists/staff.txt': '1',
    }
    expect(await places(files)).toEqual(['unused controls.yaml:2:10', 'unused lists/staff.txt:1:1'])
    const root = folder(files)
    const loose = await lint(['experiment.yaml', 'controls.yaml', 'rules.yaml'].map((name) => `${root}/${name}`))
    expect(loose.diagnostics).toEqual([])
  })

  it('count in whichever environment they run', async () => {
    const files = withRules(rule('staff', '(in-list "staff" user-id)', true, {environments: ['staging']}))
    const settings = 'environments: [production, staging]'
    expect(await codes({...files, 'experiment.yaml': settings, 'lists/staff.txt': '1'})).toEqual([])
  })

  it.each([
    ['(or paid (in-list "l" user-id))', ['unused']],
    ['(and paid (not (in-list "l" user-id)))', []],
  ])('read an empty list in %s', async (when, expected) => {
    expect(await codes({...withRules(rule('a', when)), 'lists/l.txt': ''})).toEqual(expected)
  })
})

describe('an experiment', () => {
  it.each([
    ['e.variant', ['biased-enrolment']],
    ['e', []],
  ])('behind the sample %s', async (group, expected) => {
    const variants = ['control', 'b'].map((name) => ({name, weight: 50}))
    expect(await codes(experiment({when: sample(group, 20), variants}))).toEqual(expected)
  })

  it.each([
    [[50, 0.5], 1],
    [[0.95, 5], 1],
    [[50, 49], 1],
    [[34, 34, 33], 1],
    [[0.5, 0.49], 1],
    [[0.5, 0.3, 0.3], 1],
    [[60, 25, 25], 0],
    [[33, 33, 33], 0],
    [[50, 17, 17, 17], 0],
    [[66, 33], 0],
    [[100, 1], 0],
    [[99.5, 0.5], 0],
    [[1.5, 0.5], 0],
  ])('with the weights %j', async (weights, count) => {
    const variants = weights.map((weight, i) => ({name: `v${i}`, weight}))
    const script = `x = weightedChoice(choices=[${weights.map((_, i) => i)}], weights=[${weights}], unit=userid);`
    for (const body of [{variants}, {script}])
      expect(await codes(experiment(body))).toEqual(Array(count).fill('odd-number'))
  })

  it.each([
    [0.05, ['odd-number']],
    ['0.5%', []],
    [0, []],
    [5, []],
  ])('with traffic %s', async (traffic, expected) => {
    expect(await codes(experiment({traffic, variants: ['control', 'b']}))).toEqual(expected)
  })

  it.each([
    "x = 0; if (platform == 'iOS') { x = bernoulliTrial(p=0.5, unit=userid); }",
    'odds = @{"iOS": 0.1}; x = bernoulliTrial(p=odds[platform] ?? 0.2, unit=userid);',
  ])('with a near miss in %s', async (script) => {
    expect(await diagnose(experiment({script}))).toMatchObject([
      {code: 'unknown-value', hint: expect.stringContaining('"ios"')},
    ])
  })

  it.each([
    ['live', 1],
    ['draft', 0],
  ])('that is %s and enrols nobody', async (status, count) => {
    const project = await load(experiment({status, when: '(= country "JP")', variants: ['control', 'b']}))
    const {notes} = await simulate(project, {users: 100, workers: 1})
    expect(notes.filter((note) => note.startsWith('"e" is live, but enrolled nobody.'))).toHaveLength(count)
  })
})
