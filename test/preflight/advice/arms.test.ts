import {describe, expect, it} from 'vitest'
import {diagnose} from '../../support/projects.js'

const SETTINGS = `attributes:
  country: {type: string, values: [US, GB, DE]}
  school: {type: string, values: [north, south, east]}
  age: {type: int, min: 13, max: 90}
  orders: {type: int, min: 0, max: 40}
  paid: {type: bool}
`
const yaml = (...lines) => ({'experiments/e.yaml': lines.join('\n')})
const script = (...lines) => ({'experiments/e.planout': lines.join('\n')})
const variants = (...items) => yaml('variants:', ...items.map((item) => `  - ${item}`))
const member = (defaults, body) =>
  yaml('namespace: n', 'segments: 10', `defaults: ${defaults}`, 'history:', `  - {add: m, segments: 5, ${body}}`)
const coin = (name, unit = 'userid') => `${name} = bernoulliTrial(p=0.5, unit=${unit});`
const pick = (name, choices) => `${name} = uniformChoice(choices=${choices}, unit=userid);`
const found = async (files) =>
  (await diagnose({'experiment.yaml': SETTINGS, ...files})).map(({code, line}) => `${code}:${line}`)

describe('advice on arms', () => {
  it.each([
    ['no-contrast:3', 'two alike variants', variants('{name: control, params: {n: 1}}', '{name: b, params: {n: 1}}')],
    [
      'no-contrast:4',
      'two of three alike',
      variants('control', '{name: red, params: {n: 1}}', '{name: blue, params: {n: 1}}'),
    ],
    ['no-contrast:1', 'one variant', variants('blue')],
    ['no-contrast:1', 'a repeated level', yaml('factors: {n: [1, 2, 2]}')],
    [
      'no-contrast:5',
      'a treatment that is the default',
      member('{n: 1}', 'variants: [control, {name: b, params: {n: 1}}]'),
    ],
    ['no-contrast:1', 'one choice, twice', script(pick('n', '[1, 1]'))],
    ['no-contrast:3', 'a branch that sets the default', script('n = 1;', coin('t'), 'if (t) { n = 1; }')],
    [
      'param-mismatch:2',
      'quoted false',
      variants('{name: control, params: {x: "false"}}', '{name: b, params: {x: true}}'),
    ],
    [
      'param-mismatch:3',
      'a missing param',
      variants('{name: control, params: {x: 1, z: 2}}', '{name: b, params: {x: 2}}'),
    ],
    [
      'param-mismatch:3',
      'a respelt param',
      variants('{name: control, params: {color: a}}', '{name: b, params: {colour: b}}'),
    ],
    ['param-mismatch:5', 'a respelt default', member('{page_size: 1}', 'factors: {pageSize: [1, 2]}')],
    ['param-mismatch:3', 'a forgetful branch', script(coin('t'), 'if (t) { x = 1; y = 2; }', 'else { x = 2; }')],
    [
      'param-mismatch:2',
      'an arm with no branch',
      script(pick('a', "['s', 'm', 'l']"), "if (a == 's') { x = 1; } else if (a == 'm') { x = 2; }"),
    ],
    [
      'unreachable:2',
      'an empty control',
      variants('{name: control, weight: 0}', '{name: a, weight: 1}', '{name: b, weight: 1}'),
    ],
    ['unreachable:3', 'an empty treatment', variants('{name: control, weight: 1}', '{name: b, weight: 0}')],
    ['unreachable:1', 'a certain coin', script('t = bernoulliTrial(p=0, unit=userid);', 'n = 1;', 'if (t) { n = 2; }')],
    ['biased-enrolment:2', 'an unenrolled control', script(coin('t'), 'if (!t) { return false; }', 'x = 1;')],
    [
      'biased-enrolment:2',
      'one arm screened',
      script(pick('a', "['x', 'y']"), "if (a == 'y' && age < 18) { return false; }"),
    ],
    ['biased-enrolment:2', 'a drawn limit', script(pick('least', '[3, 10]'), 'if (orders < least) { return false; }')],
    [
      'biased-enrolment:1',
      'a lone nameless coin',
      script("if (!bernoulliTrial(p=0.5, unit=userid, salt='s')) { return false; }", 'x = 1;'),
    ],
    [
      'unreachable:1',
      'a control that is never drawn',
      script("a = weightedChoice(choices=['control', 'b', 'c'], weights=[0, 1, 1], unit=userid);"),
    ],
    ['biased-enrolment:1', 'the parity of the ID', script('arm = userid % 2;')],
    [
      'biased-enrolment:4',
      'odds from the goal',
      yaml(
        'goal: order',
        'script: |',
        '  if (orders > 3) { r = 0.8; } else { r = 0.2; }',
        '  t = bernoulliTrial(p=r, unit=userid);',
      ),
    ],
    ['weak-unit:1', 'a boolean unit', script(coin('t', 'paid'))],
    ['weak-unit:2', 'a coin as the unit', script(coin('t'), coin('u', 't'))],
    ['weak-unit:2', 'factors by country', yaml('factors: {a: [1, 2], b: [1, 2]}', 'unit: country')],
    ['guessed-control:3', 'a name that holds "control"', variants('a', 'parental-controls')],
    ['guessed-control:3', 'a feature called a control', variants('classic', 'remote-control')],
    ['guessed-control:2', 'the baseline second', variants('new', 'old')],
    ['guessed-control:2', 'a misspelt control', variants('blue', 'contorl')],
    ['guessed-control:2', 'a script with a goal', yaml('goal: paid', `script: ${pick('a', "['x', 'control']")}`)],
    ['no-contrast:2', 'a draw that a limit flattens', script(pick('n', '[5, 8]'), 'n = min(n, 3);')],
    [
      'no-contrast:2',
      'a coin in a test with alike branches',
      script("if (bernoulliTrial(p=0.5, unit=userid, salt='c')) { n = 1; }", 'else { n = 1; }'),
    ],
    [
      'param-mismatch:3',
      'a type within a map',
      variants('{name: control, params: {ui: {n: 1}}}', "{name: b, params: {ui: {n: '2'}}}"),
    ],
    [
      'param-mismatch:3',
      'a decimal comma',
      variants('{name: control, params: {price: 9.99}}', '{name: b, params: {price: 12,99}}'),
    ],
    ['unused:1', 'a live winner', yaml('winner: b', 'variants: [control, b]')],
    ['unused:2', 'half a winner', yaml('status: completed', 'winner: {a: 1}', 'factors: {a: [1, 2], b: [1, 2]}')],
  ])('gives %s for %s', async (expected, _, files) => {
    expect(await found(files)).toEqual([expected])
  })

  it("finds a live param with a control's name", async () => {
    const controls = {
      'controls.yaml': '- {name: Size, type: int, fallback: 1}',
      'rules.yaml': '- {ID: r, when: (= country "US"), Config: {Size: 2}}',
    }
    expect(await found({...controls, ...yaml('factors: {Size: [1, 2]}')})).toEqual(['param-conflict:1'])
    expect(await found({...controls, ...yaml('status: draft', 'factors: {Size: [1, 2]}')})).toEqual([])
  })

  it.each([
    [
      'the settings of one method',
      variants('{name: control, params: {ranker: recent}}', '{name: ml, params: {ranker: learnt, depth: 3}}'),
    ],
    ['variants with no params', variants('a', 'b')],
    ['an A/A test', yaml('description: An A/A test', 'factors: {n: [1, 1]}')],
    [
      'an A/A/B test',
      variants('{name: control-a, params: {n: 1}}', '{name: control-b, params: {n: 1}}', '{name: big, params: {n: 2}}'),
    ],
    ['a control with no params', variants('control', '{name: b, params: {n: 1}}')],
    [
      'a control that switches off',
      variants('{name: control, params: {show: false}}', '{name: b, params: {show: true, n: 1}}'),
    ],
    ['null beside a value', yaml('variants: [{name: control, params: {n: null}}, {name: b, params: {n: 1}}]')],
    ['a retired arm', variants('{name: control, weight: 1}', '{name: a, weight: 0}', '{name: b, weight: 1}')],
    ['no traffic', yaml('traffic: 0', 'variants: [{name: control, weight: 1}, {name: b, weight: 0}]')],
    ['a named control', yaml('control: old', 'variants: [new, old]')],
    ['a described control', variants('blue', 'gray-control')],
    ['a coin over a boolean default', member('{show: false}', `script: "${coin('show')}"`)],
    ['a cluster design', script(coin('t', 'school'), coin('u', 'org_id'))],
    ['a unit with the ID in it', script(coin('t', '[country, userid]'))],
    ['a draw within one arm', script(coin('t'), `if (t) { x = 1; ${pick('y', '[1, 2]')} } else { x = 2; }`)],
    ['a gate', script(coin('gate'), 'if (!gate) { return false; }', coin('t'))],
    ['a gate that some pass by', script(coin('gate'), 'if (!gate && !paid) { return false; }', coin('t'))],
    ['a share left out', script(pick('g', "['out', 'a', 'b']"), "if (g == 'out' || age < 18) { return false; }")],
    [
      'a roll cut into arms',
      script('r = randomFloat(min=0, max=1, unit=userid);', 'if (r > 0.2) { return false; }', 'x = r < 0.1;'),
    ],
    [
      'a screen for every arm',
      script(
        pick('a', "['x', 'y']"),
        "big = 0; if (a == 'y' && age > 60) { big = 1; }",
        'if (age < 18) { return false; }',
      ),
    ],
    ['a sample of IDs', script('if (userid % 10 != 0) { return false; }', coin('t'))],
  ])('is quiet on %s', async (_, files) => {
    expect(await found(files)).toEqual([])
  })
})
