import {expect, test} from 'vitest'
import {diagnose} from '../../support/projects.js'

const SETTINGS = {
  attributes: {
    country: {type: 'string', values: ['US', 'GB', 'DE']},
    platform: {type: 'string', values: ['ios', 'android']},
    age: {type: 'int', min: 13, max: 90},
    orders: {type: 'int', min: 0, max: 40},
    paid: {type: 'bool'},
  },
}
const OURS = ['unset-variable', 'lost-draw', 'unreachable', 'bad-value']
const COIN = 'coin = bernoulliTrial(p=0.5, unit=userid);'
const ARM = "arm = uniformChoice(choices=['a', 'b'], unit=userid);"

async function advice(script, more = {}) {
  const found = await diagnose({'experiment.yaml': SETTINGS, 'experiments/s.yaml': {script, ...more}})
  expect(found.filter(({severity}) => severity === 'error')).toEqual([])
  return found.filter(({code}) => OURS.includes(code)).map(({code, message, hint}) => `${code}: ${message} ${hint}`)
}

test.each([
  [`if (coin) { x = 1; } ${COIN}`, /^unset-variable: "coin" is read before/],
  [`${COIN} if (coin) { off = 5; } price = 9 - off;`, /^unset-variable: "off" is null here/],
  [`${COIN} if (cion) { x = 1; }`, /^unset-variable.*Did you mean "coin"/],
  [`${COIN} x = bernoulliTrial(p=0.5, unit=userId);`, /^unset-variable.*Did you mean "userid"/],
  [`${COIN} return True;`, /^unset-variable.*Write true/],
  ['x = uniformChoice(choices=[red, blue], unit=userid);', /^unset-variable.*write 'red'/],
  [`if (country == US) { ${COIN} }`, /^unset-variable.*write 'US'/],
  [`${ARM} arm = 'b';`, /^lost-draw: This overwrites "arm"/],
  [`${COIN} if (coin) { x = 1; } else { x = 2; } x = 3;`, /^lost-draw.*a branch on a draw/],
  [`${ARM} if (paid) { arm = 'a'; } else { arm = 'b'; }`, /^lost-draw/],
  [`${ARM} if (arm == 'c') { x = 1; }`, /^unreachable.*never true.*arm can only be "a" or "b"/],
  [`if (age < 18 && age > 65) { ${COIN} }`, /^unreachable.*never true/],
  [`if (age > 18) { x = 1; } else if (age > 65) { ${COIN} }`, /^unreachable.*never true.*at most 18/],
  [`if (country != 'US' || country != 'GB') { return false; } ${COIN}`, /^unreachable.*always true/],
  [`if (paid && (country == 'US' || 'GB')) { ${COIN} }`, /^unreachable.*"GB" alone/],
  ['roll = randomFloat(min=0, max=1, unit=userid); on = roll < 10; if (on) { x = 1; }', /^unreachable.*from 0 to 1/],
  [`${COIN} if (coin) { return true; } else { return true; } x = 1;`, /^unreachable: No user reaches this statement/],
  [`${ARM} if (arm == 'a') { x = 1; } else if (arm == 'b') { x = 2; } else { x = 3; }`, /^unreachable.*later branch/],
  [
    `roll = randomFloat(min=0, max=1, unit=userid); if (roll > 20) { return false; } ${ARM}`,
    /^unreachable.*nobody away/,
  ],
  [`ramp = bernoulliTrial(p=1, unit=userid); if (ramp) { x = 1; } ${ARM}`, /^unreachable.*always gives 1/],
  [`${COIN} if (paid) { x = 1; } else if (country != 'US' || country != 'GB') { x = 2; }`, /^unreachable.*always true/],
  [`${COIN} two = sample(choices=[1, 2, 3], draws=2, unit=userid); x = two[2];`, /^bad-value.*nothing at 2/],
  [`${COIN} if (conversion > '0.5') { x = 1; }`, /^bad-value: A number in quotes/],
  [`${COIN} if (build > '4.9') { x = 1; }`, /^bad-value: A script orders versions/],
  [
    'base = uniformChoice(choices=[0.3, 0.6], unit=userid); x = bernoulliTrial(p=base * 2, unit=userid);',
    /is 1.2. Keep it/,
  ],
  [`${COIN} x = 100 / orders;`, /^bad-value: For users with orders = 0/],
  [`${COIN} x = 100 / (age - 20);`, /^bad-value: For users with age = 20/],
  [`${COIN} x = @{"US": 1, "GB": 2}[country];`, /^bad-value.*nothing at "DE"/],
  [`${COIN} x = [1, 2, 3][userid % 4];`, /^bad-value.*nothing at 3/],
  [`${COIN} x = country > 5;`, /^bad-value.*Cannot order/],
  ['x = bernoulliTrial(p=age / 50, unit=userid);', /^bad-value.*age = 51/],
  [`${COIN} x = build >= '4.9';`, /^bad-value.*versions as text/],
])('advises on %s', async (script, wanted) => {
  const found = await advice(script)
  expect(found[0]).toMatch(wanted)
  expect(found).toHaveLength(script.includes('red, blue') ? 2 : 1)
})

test.each([
  `${COIN} if (coin) { off = 5; } if (coin == 1) { price = 9 - off; }`,
  `${COIN} if (coin) { off = 5; } price = 9 - (off ?? 0);`,
  `${COIN} if (orders * 2 > 10) { x = 1; } if (orders > 5) { y = x; }`,
  `${COIN} if (platform == 'ios') { x = 1; } else if (platform == 'android') { x = 2; } y = x;`,
  `${COIN} if (size == null) { size = 3; } y = size;`,
  `${COIN} x = page; item = items[0]; score1 = 1; y = score2;`,
  `${ARM} if (paid) { arm = 'a'; }`,
  `${COIN} if (coin) { x = 0; if (paid) { x = 1; } else { x = 2; } }`,
  `${ARM} if (arm == 'a') { x = 1; } else if (arm == 'b') { x = 2; }`,
  `${COIN} if (country == 'FR' || age > 100) { x = 1; }`,
  "arm = weightedChoice(choices=['a', 'b', 'c'], weights=[1, 1, 0], unit=userid); if (arm == 'c') { x = 1; }",
  `${COIN} if (orders > 0) { x = 100 / orders; } y = orders && 100 / orders > 2; z = 100 / age;`,
  `${COIN} if (age > orders) { x = 1 / (age - orders); } y = 1 / max(orders, 1);`,
  'n = uniformChoice(choices=[1, 2], unit=userid); if (n > 0) { x = 6 / n; }',
  `${COIN} rate = @{"US": 1}[country]; x = rate ?? 0;`,
  'x = bernoulliTrial(p=min(age / 50, 1), unit=userid);',
  `${COIN} x = user_ip;`,
  'some = bernoulliFilter(choices=[1, 2], p=0.5, unit=userid); if (length(some) > 0) { x = some[0]; }',
  'some = bernoulliFilter(choices=[1, 2], p=0.5, unit=userid); if (!some) { return false; } x = some[0];',
  `roll = randomInteger(min=0, max=99, unit=userid); if (roll >= 100) { return false; } ${ARM}`,
  `roll = randomFloat(min=0, max=1, unit=userid); share = 1; if (roll > share) { return false; } ${ARM}`,
  `ramp = bernoulliTrial(p=1, unit=userid); if (!ramp) { return false; } ${ARM}`,
  `${ARM} if (arm == 'a') { x = 1; } else if (arm == 'b') { x = 2; } else { x = 1; }`,
  `${ARM} if (arm == 'a') { x = 1; } else if (arm == 'b') { x = 2; } else { return false; }`,
  `${COIN} enabled = true; debug = false; if (!enabled) { return false; } if (debug) { coin = 1; }`,
])('is quiet about %s', async (script) => {
  expect(await advice(script)).toEqual([])
})

test('a script may repeat its "when", but not contradict it', async () => {
  const script = `if (platform != 'ios') { return false; } ${COIN}`
  expect(await advice(script, {when: '(= platform "ios")'})).toEqual([])
  expect(await advice(script, {when: '(one-of platform "android" "web")'})).toEqual([
    expect.stringContaining('always true for the users inside "when", and nobody is enrolled'),
  ])
})

test('a hint gives ?? its brackets, and leaves it out where it cannot run', async () => {
  const script = `${COIN} if (coin) { off = 5; } price = 9 - off;`
  expect(await advice(script)).toEqual([expect.stringContaining('(off ?? DEFAULT)')])
  expect(await advice(script.replace('- off', '- (off ?? 0)'))).toEqual([])
  expect(await advice(script, {runtime: 'planout-go'})).toEqual([expect.not.stringContaining('??')])
})

test('a "when" guards a division', async () => {
  expect(await advice(`${COIN} x = 100 / orders;`, {when: '(> orders 0)'})).toEqual([])
})

test('a mistake is still found after 40 independent branches', async () => {
  const branches = Array.from(
    {length: 40},
    (_, i) =>
      `c${i} = bernoulliTrial(p=0.5, unit=userid); if (c${i} && in${i}) { x${i} = 1; } if (c${i} && in${i}) { y = x${i}; }`,
  )
  expect(await advice(`${branches.join('\n')} if (c3 == 2) { y = 0; }`)).toEqual([
    expect.stringContaining('never true'),
  ])
})

test("a unit in another letter case than the project's is a slip, unless it is declared", async () => {
  const script = 'x = bernoulliTrial(p=0.5, unit=userId);'
  expect(await advice(script)).toEqual([expect.stringContaining('Write userid')])
  expect(await advice(script, {unit: 'userId'})).toEqual([])
})
