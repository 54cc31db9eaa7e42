import {type Code, CODES, type Report} from '../../core/base/problem.js'
import {quote} from '../../core/base/words.js'
import type {AttributeType} from '../../core/model/expression.js'
import type {Attribute, CodeSetting, ServerSettings, Settings} from '../../core/model/project.js'
import {BUILT_IN_ATTRIBUTES, comparable, TYPE_NAMES, typed} from '../../core/rules/attributes.js'
import {ALL_RUNTIME_NAMES, chooseRuntime, filesOf} from '../runtime-choice.js'
import {
  entriesOf,
  type Entry,
  field,
  itemsOf,
  type Located,
  numberOf,
  scalarOf,
  textOf,
  toJsonMap,
} from '../source/located.js'
import {checkWeights} from './shared/designs.js'
import {readMeasures} from './shared/measures.js'
import {converting, misspelt, nameOf, oneOf} from './shared/reading.js'
import {settingsSchema} from './shared/schemas.js'
import {headOf, validate} from './shared/validate.js'

const SHORTEST_API_KEY = 32

export function defaultSettings(): Settings {
  const attributes = new Map([...BUILT_IN_ATTRIBUTES].map(([name, type]) => [name, {type}]))
  return {unit: 'userid', runtime: 'planout', attributes, sets: {}, environments: [], lint: new Map()}
}

function readChoices(values: Located, type: AttributeType, report: Report): Attribute['choices'] {
  const written = [
    ...itemsOf(values).map((item) => ({text: textOf(item), at: item.at, weight: 1})),
    ...entriesOf(values).map(({key, keyAt, value}) => ({text: key, at: keyAt, weight: numberOf(value) ?? 1})),
  ]
  if (values.kind !== 'scalar')
    checkWeights(
      written.map(({weight}) => weight),
      headOf(values),
      report,
    )
  return written.flatMap(({text, at, weight}) => {
    const value = text === undefined ? undefined : converting(report, 'type-mismatch', at, () => typed(type, text))
    return value === undefined ? [] : [{value, weight}]
  })
}

function readRange({key, keyAt, value: node}: Entry, type: AttributeType, report: Report): Attribute['range'] {
  const [low, high] = [scalarOf(field(node, 'min')), scalarOf(field(node, 'max'))]
  if (!low && !high) return undefined
  const fail = (message: string): undefined => void report({code: 'schema', at: keyAt, message})
  if (!['int', 'float', 'date'].includes(type))
    return fail(`${quote(key)} is ${TYPE_NAMES[type]}, which takes "values" and no "min" or "max".`)
  if (field(node, 'values')) return fail(`${quote(key)} has both "values" and a range. Keep one.`)
  if (!low || !high) return fail(`${quote(key)} needs both "min" and "max", or neither.`)
  const [min, max] = [low, high].map(({at, text}) =>
    converting(report, 'type-mismatch', at, () => comparable(type, text) as number),
  )
  if (min === undefined || max === undefined) return undefined
  if (min > max)
    report({code: 'out-of-range', at: low.at, message: `"min" is ${low.text}, which is above "max", ${high.text}.`})
  return {min, max}
}

function readAttribute(entry: Entry, report: Report): Attribute | undefined {
  const type = oneOf(field(entry.value, 'type'), Object.keys(TYPE_NAMES) as AttributeType[])
  if (!type) return undefined
  const values = field(entry.value, 'values')
  if (entry.key === 'user-id' && (type !== 'string' || values)) {
    report({
      code: 'schema',
      at: entry.keyAt,
      message: '"user-id" is the ID of the user, which is always text.',
      hint: 'Remove this declaration.',
    })
    return {type: 'string'}
  }
  return {type, choices: values && readChoices(values, type, report), range: readRange(entry, type, report)}
}

function readCodeSetting(node: Located): CodeSetting {
  const severity = oneOf(node.kind === 'map' ? field(node, 'severity') : node, ['off', 'advice', 'warning', 'error'])
  return {severity, ignore: itemsOf(field(node, 'ignore')).flatMap((item) => textOf(item) ?? [])}
}

function readEnvironments(node: Located | undefined, report: Report): string[] {
  const names = new Set<string>()
  for (const {name, at} of itemsOf(node).flatMap((item) => nameOf(item) ?? [])) {
    if (names.has(name))
      report({code: 'duplicate-name', at, message: `The environment ${quote(name)} is listed twice.`})
    names.add(name)
  }
  return [...names]
}

function readRuntimes(node: Located | undefined, settings: Settings, report: Report): void {
  const chosen = new Map<string, string>()
  for (const item of node?.kind === 'scalar' ? [node] : itemsOf(node)) {
    const name = oneOf(item, ALL_RUNTIME_NAMES)
    if (!name) continue
    const earlier = chosen.get(filesOf(name))
    if (earlier) {
      const message = `${quote(earlier)} is already the runtime for ${filesOf(name)}.`
      report({code: 'schema', at: item.at, message, hint: 'Keep one of the two.'})
    } else {
      chosen.set(filesOf(name), name)
      chooseRuntime(settings, name)
    }
  }
}

export function readServer(node: Located | undefined, report: Report): ServerSettings | undefined {
  if (!node) return undefined
  const bounded = (key: string, max: number): number | undefined => {
    const value = numberOf(field(node, key))
    if (value !== undefined && (value < 0 || value > max)) {
      report({
        code: 'out-of-range',
        at: field(node, key)!.at,
        message: `${quote(key)} runs from 0 to ${max}, but is ${value}.`,
      })
    }
    return value
  }
  const keys = itemsOf(field(node, 'api_keys')).flatMap((item) => scalarOf(item) ?? [])
  if (keys.some(({text}) => text.length < SHORTEST_API_KEY)) {
    report({
      code: 'schema',
      at: field(node, 'api_keys')!.at,
      message: `An API key needs at least ${SHORTEST_API_KEY} characters.`,
    })
  }
  return {
    port: bounded('port', 65535),
    url: textOf(field(node, 'url')),
    cacheMaxAge: bounded('cache_max_age', 2 ** 31),
    apiKeys: keys.map(({text}) => text),
  }
}

/** Reads experiment.yaml. Attributes with a mistake are added to `broken`. */
export function readSettings(root: Located, broken: Set<string>, report: Report): Settings {
  validate(root, settingsSchema, report)
  const settings = defaultSettings()
  for (const entry of entriesOf(field(root, 'attributes') ?? misspelt(root, 'attributes'))) {
    const attribute = readAttribute(entry, report)
    if (attribute) settings.attributes.set(entry.key, attribute)
    else broken.add(entry.key)
  }
  for (const {key, value} of entriesOf(field(root, 'lint'))) {
    if (Object.hasOwn(CODES, key)) settings.lint.set(key as Code, readCodeSetting(value))
  }
  readRuntimes(field(root, 'runtime'), settings, report)
  const sets = entriesOf(field(root, 'sets')).map(({key, value}) => [key, toJsonMap(value)])
  return {
    ...settings,
    ...readMeasures(root, report),
    unit: textOf(field(root, 'unit')) || settings.unit,
    declared: entriesOf(field(root, 'attributes')).map(({key}) => key),
    strict: scalarOf(field(field(root, 'lint'), 'strict'))?.value === true,
    sets: Object.fromEntries(sets) as Settings['sets'],
    environments: readEnvironments(field(root, 'environments') ?? misspelt(root, 'environments'), report),
    environmentsAt: (field(root, 'environments') ?? misspelt(root, 'environments'))?.at,
    tests: textOf(field(root, 'tests')),
    store: textOf(field(root, 'store')),
    server: readServer(field(root, 'server'), report),
  }
}
