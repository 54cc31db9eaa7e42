// Runs GrowthBook's own cases against the built reader and runtime: node scripts/growthbook-suite.js PATH/cases.json
import {readFileSync} from 'node:fs'
import {isDeepStrictEqual} from 'node:util'
import {GrowthBook} from '@growthbook/growthbook'
import {stopsEvaluation} from '../dist/src/core/base/problem.js'
import {armRanges, hasher, rangeOf} from '../dist/src/core/flags/growthbook/buckets.js'
import {growthbook} from '../dist/src/core/flags/growthbook/index.js'
import {flagLibraries as libraries} from '../dist/src/project/flag-libraries.js'
import {readGrowthbook} from '../dist/src/project/formats/flags/growthbook.js'
import {parseJson} from '../dist/src/project/source/json.js'

class Refusal extends Error {}

function ours({attributes = {}, forcedVariations, ...payload}, key) {
  if (forcedVariations) throw new Refusal('forcedVariations is set by the app, and is in no file.')
  const report = (problem) => {
    if (stopsEvaluation(problem) || problem.code === 'not-portable') throw new Refusal(problem.message)
  }
  const root = parseJson({path: 'case.json', text: JSON.stringify({features: {}, ...payload})}, report)
  const flag = readGrowthbook(root, report, libraries).find(({name}) => name === key)
  if (!flag) return {value: null}
  const attribute = (name) => () => (Object.hasOwn(attributes, name) ? attributes[name] : undefined)
  return flag.variants[growthbook.compile(flag, {attribute, libraries, now: 0, picks: []}).decide(0)] ?? {value: null}
}

function theirs(context, key) {
  return new GrowthBook(context).evalFeature(key)
}

function withRule(rule, attributes, savedGroups) {
  return [{attributes, savedGroups, features: {flag: {defaultValue: false, rules: [rule]}}}, 'flag']
}

const rounded = (ranges) => ranges.flat().map((edge) => edge.toFixed(9))

/** Whether a case passes. Those that take `run` can be tried on the SDK too. */
const SECTIONS = {
  evalCondition: ([, condition, attributes, expected, groups], run) =>
    run(...withRule({condition, force: true}, attributes, groups)).value === expected,
  feature([, context, key, {value, source, experimentResult}], run) {
    const result = run(context, key)
    const arm = result.name ?? result.experimentResult?.key
    return isDeepStrictEqual(result.value, value) && (source !== 'experiment' || arm === experimentResult.key)
  },
  hash([seed, id, hashVersion, expected], run) {
    if (expected !== null) return hasher(seed, hashVersion)(id) === expected
    return !run(...withRule({force: true, coverage: 1, seed, hashVersion}, {id})).value
  },
  getBucketRange: ([, [arms, coverage, weights], expected]) =>
    isDeepStrictEqual(rounded(armRanges(arms, coverage, weights)), rounded(expected)),
  chooseVariation: ([, chance, ranges, expected]) => rangeOf(chance, ranges) === expected,
  inNamespace: ([, id, namespace, expected], run) =>
    run(...withRule({variations: [true, true], namespace}, {id})).value === expected,
}

if (!process.argv[2]) {
  console.error("Give the path of GrowthBook's cases.json.")
  process.exit(2)
}
const suite = JSON.parse(readFileSync(process.argv[2], 'utf8'))
for (const [section, passes] of Object.entries(SECTIONS)) {
  const notes = suite[section].flatMap((each) => {
    try {
      if (passes(each, ours)) return []
    } catch (error) {
      if (error instanceof Refusal) return [`refused: ${each[0]}: ${error.message}`]
      throw error
    }
    if (!passes(each, theirs)) return [`the SDK fails it too: ${each[0]}`]
    process.exitCode = 1
    return [`FAILED: ${each[0]}`]
  })
  console.log(`${section}: ${suite[section].length - notes.length} of ${suite[section].length} pass`)
  for (const note of notes) console.log(`  ${note}`)
}
