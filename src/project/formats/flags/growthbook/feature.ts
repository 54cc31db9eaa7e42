// One feature, and the tests that each of its rules makes.
import type {Json} from '../../../../core/base/json-value.js'
import type {Report} from '../../../../core/base/problem.js'
import {closest, suggest} from '../../../../core/base/suggest.js'
import {quote} from '../../../../core/base/words.js'
import type {GrowthbookProgram, Lottery, Prerequisite, Rule} from '../../../../core/flags/growthbook/program.js'
import type {Flag, FlagStep} from '../../../../core/model/flag.js'
import {entriesOf, type Entry, field, type Located, scalarOf, textOf, toJson} from '../../../source/located.js'
import {about} from '../../shared/reading.js'
import {INCLUDED, lacksMeta, type ReadAction, readForce, readSplit, serve, skipping} from './action.js'
import {type Note, readCondition} from './condition.js'
import {addDraw, lotteryForm, readVersion} from './draws.js'
import type {FeatureReading, Payload} from './reading.js'
import {given, listUnder, mapsUnder, rangeFrom, refuse, refuseBandit, textUnder} from './shapes.js'

function readPrerequisite(node: Located, reading: FeatureReading): {prerequisite: Prerequisite; form: Json} {
  const {payload, report} = reading
  const key = textUnder(node, 'id', report) ?? ''
  if (!payload.keys.has(key)) {
    const message = `There is no feature ${quote(key)}, so this prerequisite is tested against null.`
    const at = (field(node, 'id') ?? node).at
    report({code: 'unknown-name', at, message, hint: suggest(key, payload.keys), tolerated: true})
  }
  const condition = given(node, 'condition')
  const gate = given(node, 'gate') !== undefined
  // It tests the parent's value, and no attribute.
  const form = condition ? readCondition(condition, () => {}, reading) : {}
  return {prerequisite: {key, gate, condition: condition ? toJson(condition) : {}}, form: {key, gate, condition: form}}
}

/** Undefined for a filter that lets nobody in, since its hash version is unknown. */
function readFilter(node: Located, name: string, reading: FeatureReading): Lottery | undefined {
  const {report} = reading
  const ranges = listUnder(node, 'ranges', report)?.map((range) => rangeFrom(range, report))
  if (!ranges) refuse(node, 'A filter needs "ranges". The SDK throws without them.', report)
  const version = readVersion(node, 2, report)
  if (!version || !ranges) return undefined
  const seed = field(node, 'seed')
  const hashing = {
    version,
    attribute: textUnder(node, 'attribute', report) ?? 'id',
    seed: textUnder(node, 'seed', report) ?? String(seed?.kind === 'scalar' ? seed.value : undefined),
    seedIsText: typeof scalarOf(seed)?.value === 'string',
  }
  return addDraw(
    {name, at: node.at, layer: true},
    hashing,
    {ranges},
    Array<string>(ranges.length).fill(INCLUDED),
    reading,
  )
}

function readAction(node: Located, name: string, reading: FeatureReading): ReadAction {
  if (field(node, 'force')) return readForce(node, name, reading)
  const bandit = given(node, 'contextualBanditRef') ?? given(node, 'contextualVariations')
  if (bandit) refuseBandit(bandit, reading.report)
  else if (given(node, 'variations')) return readSplit(node, name, reading)
  // A gate needs no value.
  else if (!given(node, 'parentConditions')) {
    const meant = entriesOf(node).flatMap(({key}) => closest(key, ['force', 'variations']) ?? [])[0]
    const message = 'This rule has neither "force" nor "variations", so GrowthBook skips it.'
    reading.report({
      code: 'schema',
      at: node.at,
      message,
      hint: meant && `Did you mean ${quote(meant)}?`,
      tolerated: true,
    })
  }
  return skipping('it has no value to give')
}

function readRule(node: Located, name: string, reading: FeatureReading): {rule: Rule; step: FlagStep} {
  const {report, reads} = reading
  const parents = mapsUnder(node, 'parentConditions', report).map((parent) => readPrerequisite(parent, reading))
  const written = mapsUnder(node, 'filters', report).map((each, i) =>
    readFilter(each, `${name} filter ${i + 1}`, reading),
  )
  const filters = written.filter((filter) => filter !== undefined)
  const isShut = filters.length < written.length
  const note: Note = (path, values) => reads.set(path, [...(reads.get(path) ?? []), ...values])
  const condition = given(node, 'condition')
  const conditionForm = condition ? readCondition(condition, note, reading) : {}
  const {action, form} = isShut ? skipping("a filter's hash version is unknown") : readAction(node, name, reading)
  const isExperiment = !isShut && !field(node, 'force') && given(node, 'variations') !== undefined
  const rule: Rule = {
    name,
    prerequisites: parents.map(({prerequisite}) => prerequisite),
    filters,
    condition: condition && toJson(condition),
    action,
    throwsOnMiss: isExperiment && lacksMeta(node, 0),
  }
  const tests = {
    prerequisites: parents.map((parent) => parent.form),
    filters: filters.map(lotteryForm),
    condition: conditionForm,
  }
  return {rule, step: {name, at: node.at, form: {...tests, ...form}}}
}

export function readFeature(
  {key, keyAt, value: node}: Entry,
  payload: Payload,
  reportInFile: Report,
): Flag<GrowthbookProgram> {
  const report = about(key, reportInFile)
  if (node.kind !== 'map') {
    const hint = 'Write {"defaultValue": ...}.'
    report({
      code: 'schema',
      at: node.at,
      message: 'A feature must be a map. This one gives null.',
      hint,
      tolerated: true,
    })
  }
  const defaultValue = field(node, 'defaultValue')
  const reading: FeatureReading = {
    key,
    payload,
    report,
    defaultValue,
    variants: [],
    draws: [],
    reads: new Map(),
    caveats: new Set(),
  }
  const fallback = serve(defaultValue, reading)
  const rules = mapsUnder(node, 'rules', report).map((rule, i) => readRule(rule, `rule ${i + 1}`, reading))
  const last: FlagStep = {name: 'default', at: defaultValue?.at ?? keyAt, form: {default: fallback.value}}
  const {features, savedGroups} = payload
  return {
    kind: 'flag',
    name: key,
    at: keyAt,
    description: textOf(field(node, 'description')) ?? '',
    runtime: 'growthbook',
    unit: 'id',
    enabled: true,
    variants: reading.variants,
    steps: [...rules.map(({step}) => step), last],
    draws: reading.draws,
    reads: reading.reads,
    caveats: [...reading.caveats],
    program: {feature: {key, rules: rules.map(({rule}) => rule), fallback}, features, savedGroups},
  }
}
