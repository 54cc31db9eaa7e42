const times = (count, make) => Array.from({length: count}, (_, i) => make(i))

export const threeDraws = (
  weights = '2, 5, 3',
) => `color = uniformChoice(choices=['red', 'green', 'blue'], unit=userid);
copy = weightedChoice(choices=['a', 'b', 'c'], weights=[${weights}], unit=userid);
offer = bernoulliTrial(p=0.3, unit=userid);
`

/** The same draws, on a unit that the script works out for each user. */
export const computedUnit = `payer = team ?? userid;\n${threeDraws().replaceAll('unit=userid', 'unit=payer')}`

/** Every user hashes three strings: the segment, and the two factors of a member. */
export const namespace = `namespace: shop
segments: 100
history:
${times(5, (i) => `  - {add: member${i}, segments: 20, factors: {size: [1, 2], tone: [a, b, c]}}`).join('\n')}
`

const SETTINGS = `attributes:
  locale: {type: string, values: [en, pt, de, fr, ja]}
  platform: {type: string, values: [ios, android]}
  client-version: {type: version, values: ["4.8", "4.9", "4.10", "5.0"]}
  posts: {type: int, min: 0, max: 499}
`
const LOCALES = ['en', 'pt', 'de', 'fr', 'ja']

/** Ten rules for each control, as launches with their holdbacks. A fifth of them set the next control too. */
export function ruleProject(ruleCount) {
  const controls = ruleCount / 10
  const rules = times(ruleCount, (i) => {
    const [control, step] = [i % controls, Math.floor(i / controls)]
    const audience = [
      `(= locale "${LOCALES[i % 5]}")`,
      `(and (= platform "ios") (>= client-version "4.10"))`,
      `(> posts ${100 + (i % 300)})`,
      `(one-of locale "en" "${LOCALES[1 + (i % 4)]}")`,
      `(or (= platform "android") (< posts 50))`,
    ][step >> 1]
    const when = step % 2 === 0 ? `(and ${audience} (in-sample-group "group${i}" 10 user-id))` : audience
    const also = i % 5 === 0 && step > 5 ? `, C${(control + 1) % controls}: ${step}` : ''
    return {audience, when, text: `- {ID: r${i}, when: '${when}', Config: {C${control}: ${step}${also}}}\n`}
  })
  const files = {
    'experiment.yaml': SETTINGS,
    'controls.yaml': times(controls, (i) => `- {name: C${i}, type: int, fallback: -1}\n`).join(''),
    'rules.yaml': rules.map(({text}) => text).join(''),
  }
  // A sample group hashes only its audience, so simulating these counts the hashes.
  const audiences = rules
    .filter(({audience, when}) => audience !== when)
    .map(({audience}, i) => `- {ID: a${i}, when: '${audience}', Config: {}}\n`)
  return {files, audiences: audiences.join('')}
}

export const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]))

/** Experiments of three arms, of which e1 and e28 share a salt. */
export const manyExperiments = (count) =>
  Object.fromEntries(
    times(count, (i) => [
      `experiments/e${i}.yaml`,
      `${i === 1 || i === 28 ? 'salt: copied\n' : ''}variants: [control, b, c]\n`,
    ]),
  )

const DESIGNS = [
  (i) => `when: (and (= platform "ios") (> posts ${i}))
variants:
  - {name: control, weight: 50, params: {color: gray, size: 1}}
  - {name: blue, weight: 50, params: {color: blue, size: 2}}
`,
  (i) => `traffic: 20\nfactors: {text: [Post, Share], size: [1, 2, ${i + 3}]}\n`,
  (i) => `script: |
  if (locale != '${LOCALES[i % 3]}') { return false; }
  price = 100;
  offer = bernoulliTrial(p=0.3, unit=userid);
  if (offer) {
    percent = uniformChoice(choices=[5, 10, 15], unit=userid);
    price = price - percent;
  }
`,
  (i) => `when: (>= client-version "4.9")
script: |
  rates = @{"en": 0.1, "pt": 0.2};
  banner = bernoulliTrial(p=rates[locale] ?? 0.05, unit=userid);
  arm = weightedChoice(choices=['control', 'short', 'long'], weights=[2, 1, 1], unit=userid);
  if (arm == 'short') { steps = 2; } else if (arm == 'long' && posts > ${i}) { steps = 6; } else { steps = 4; }
  seconds = 60 / steps;
`,
  (i) => `namespace: space${i}
segments: 100
defaults: {rows: 10}
history:
  - {add: rows, segments: 20, script: "rows = uniformChoice(choices=[10, 20], unit=userid);"}
`,
]

/** Variants, factors, two kinds of script and a namespace with a script, in turn. */
export const mixedProject = (count) => ({
  'experiment.yaml': SETTINGS,
  ...Object.fromEntries(times(count, (i) => [`experiments/e${i}.yaml`, DESIGNS[i % DESIGNS.length](i)])),
})

/** One script with 2^count paths. It branches on coins and on inputs in turn, and every branch adds to one total. */
export function independentBranches(count) {
  const branches = times(count, (i) =>
    i % 2 === 0
      ? `coin${i} = bernoulliTrial(p=0.5, unit=userid);\nif (coin${i}) { total = total + ${i + 1}; }\n`
      : `if (visits${i} > ${i}) { total = total + ${i + 1}; }\n`,
  )
  return {'experiments/branches.planout': `total = 1;\n${branches.join('')}share = 100 / total;\n`}
}
