// Small flag files, with the flags f0, f1 and so on, each on a line of its own from line 2.
const file = (key, each) => ({
  'experiments/flags.json': `{"${key}": {\n${each.map((one, i) => `"f${i}": ${JSON.stringify(one)}`).join(',\n')}\n}}`,
})

export const flags = (...each) => file('flags', each)
export const flag = (targeting?) => ({
  state: 'ENABLED',
  variants: {on: true, off: false},
  defaultVariant: 'off',
  targeting,
})
export const attribute = (path) => ({var: path})
export const is = (path, value) => ({'==': [attribute(path), value]})
export const split = (...hashed) => ({fractional: [...hashed, ['on', 50], ['off', 50]]})

export const features = (...each) => file('features', each)
export const feature = (...rules) => ({defaultValue: false, rules})
