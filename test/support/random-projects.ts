import {randomFrom} from './generators.js'
import {ATTRIBUTES, mixedScripts} from './mixed-scripts.js'

const PLANOUT = ['planout', 'planout-js', 'planout-js-compat', 'planout-go']
export const IDS = ['1', '7', '007', '42', 'ab-7', 'José', '用户😀', '9007199254740993', 'a.b', 'x'.repeat(70)]

const TESTS = [
  '(in-list "staff" user-id)',
  '(in-list "staff" age)',
  '(in-list "empty" page)',
  '(in-sample-group "g" 50 user-id)',
  '(in-sample-group "h" (* age 2) page)',
  '(>= client-version "4.10")',
  '(one-of client-version "4.9.0" "5.0-beta")',
  '(< account-created "2026-01-01T12:00:00+02:00")',
  '(= (mod age 2) 1)',
  '(> (/ ratio (- age)) -0.1)',
  '(= (cond staff "home" "cart") page)',
  '(starts-with locale "pt")',
  '(in-area 38.7 -9.1 1 current-lat current-lng)',
  'staff',
]

const CONTEXT = {
  age: [0, 7, 31, 42],
  ratio: [0.5, 2.5, -1.5],
  page: ['home', 'cart', '', '😀', '7'],
  staff: [true, false],
  plan: ['a', 'b'],
  locale: ['pt-PT', 'en-US'],
  'client-version': ['4.9', '4.10', '5.0-beta'],
  'account-created': ['2026-01-01', '2026-01-01T11:00:00Z'],
  'current-lat': [38.7, 50],
  'current-lng': [-9, 351],
  device: ['d1', 12],
}

/** A project that uses a random part of everything that a bundle holds, and users to ask about. */
export function randomProject(seed, runtime) {
  const random = randomFrom(seed)
  const one = (...items) => items[Math.floor(random() * items.length)]
  const maybe = (value) => (random() < 0.4 ? value : undefined)
  const scripted = PLANOUT.includes(runtime)
  const scripts = [...mixedScripts(seed, 8)]
  const when = () =>
    one(one(...TESTS), `(not ${one(...TESTS)})`, `(${one('and', 'or')} ${one(...TESTS)} ${one(...TESTS)})`)
  const value = () => one(0, 2.5, '', 'é', false, null, [1, [2]], {op: 'get', z: 1})

  function body(canForce) {
    const weights = {wagtail: undefined, rocketbucket: [20, 30, 50]}
    const weight = runtime in weights ? weights[runtime] : maybe([1, 0, 2.5])
    const variants = ['c', 'a', 'b'].map((name, i) => ({
      name,
      weight: weight?.[i],
      params: {z: value(), [one('y', 'constructor')]: value()},
    }))
    const designs = [{design: {variants, control: maybe('a')}, arm: 'b', winner: 'b'}]
    const factors = {size: [1, 2], color: ['red', 'blue']}
    const others = [
      {design: {factors}, arm: 'color=red,size=2', winner: {size: 2, color: 'blue'}},
      {design: {script: scripts.pop()}},
    ]
    const {design, arm, winner} = one(...designs, ...(scripted ? others : []))
    const stage = () =>
      one(
        {status: 'live'},
        {status: 'live', traffic: one(0, 33.3, 80)},
        {status: one('draft', 'paused')},
        winner ? {status: 'completed', winner} : {},
      )
    const force = canForce && arm ? maybe({[arm]: [one(...IDS)]}) : undefined
    return {...design, ...stage(), when: maybe(when()), force, environments: maybe({staging: stage()})}
  }

  const files = {
    'experiment.yaml': {
      runtime: runtime === 'choices' ? undefined : runtime,
      environments: ['production', 'staging'],
      attributes: ATTRIBUTES,
    },
    'controls.yaml': [
      {name: 'On', type: 'bool', fallback: false},
      {name: 'Size', type: 'float', fallback: 1.5},
    ],
    'rules.yaml': [1, 2, 3, 4].map((n) => ({
      ID: `r${n}`,
      when: when(),
      Config: one({On: true}, {Size: n}, {On: false, Size: n}),
      environments: maybe(['staging']),
    })),
    'experiments/rocket.json': {
      experiments: [
        {
          name: 'rocket',
          enabled: one(true, true, false),
          buckets: [
            {name: 'x', percent: 30, data: [{name: 'k', value: 'v'}]},
            {name: 'w', percent: 70},
          ],
        },
      ],
    },
    'experiments/elwin.json': {
      name: 'elwin',
      salt: maybe('pepper'),
      experiments: [
        {
          name: 'm',
          segments: 'f7'.repeat(16),
          params: [{name: 'tone', values: {choices: ['a', 'b'], weights: maybe([1, 3])}}],
        },
      ],
    },
  }
  for (const name of ['a', 'b', 'c'])
    files[`experiments/${name}.yaml`] = {...body(true), salt: maybe('salt'), unit: maybe('device')}
  if (scripted) {
    const history = [
      {add: 'old', segments: 2, ...body(false)},
      {add: 'm', segments: 4, ...body(true)},
      {remove: 'old'},
      {add: 'n', segments: 4, ...body(false)},
    ]
    files['experiments/space.yaml'] = {namespace: 'space', segments: 10, defaults: {z: 'default'}, history}
  }
  const context = () =>
    Object.fromEntries(
      Object.entries(CONTEXT).flatMap(([name, values]) => (random() < 0.85 ? [[name, one(...values)]] : [])),
    )
  return {
    files: {
      ...Object.fromEntries(Object.entries(files).map(([name, content]) => [name, JSON.stringify(content)])),
      'lists/staff.txt': IDS.filter(() => random() < 0.5).join('\n'),
      'lists/empty.txt': '',
    },
    env: one('production', 'staging'),
    users: [...IDS, ...IDS].map((id) => ({id, context: context()})),
  }
}
