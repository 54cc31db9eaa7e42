// What is wrong with one value of the targeting. flagd loads all of it, so none of it stops a command.
import {isMap, type Json} from '../../../core/base/json-value.js'
import type {Code, Report} from '../../../core/base/problem.js'
import {suggest} from '../../../core/base/suggest.js'
import {formatCount, quote} from '../../../core/base/words.js'
import {MAX_TOTAL} from '../../../core/flags/flagd/bucketing.js'
import {OPERATOR_NAMES} from '../../../core/flags/flagd/compile.js'
import {
  type Branch,
  BUILT_IN,
  type Call,
  callsIn,
  childrenOf,
  constantOf,
  type Logic,
  pathOf,
  splitArguments,
  variantName,
} from '../../../core/flags/flagd/logic.js'
import {LOOPS} from '../../../core/flags/flagd/operators.js'
import {fullVersion, VERSION_TESTS} from '../../../core/flags/flagd/versions.js'
import type {FlagLibraries} from '../../../core/flags/runtime.js'
import {weightOf} from './flagd-draws.js'

type Fault = (code: Code, where: Logic, message: string, hint?: string) => void

const NUMERIC = ['+', '-', '*', '/', '%', 'abs', 'min', 'max']
const COMPARISONS = ['==', '!=', '===', '!==', '<', '<=', '>', '>=']
const TESTS = [...COMPARISONS, '!', '!!', 'in', 'starts_with', 'ends_with', 'sem_ver', 'all', 'some', 'none']
const BUILT_IN_PATHS = [`${BUILT_IN}.flagKey`, `${BUILT_IN}.timestamp`]

/** The parts of a tree whose value can become its own. */
function resultsOf(logic: Logic): Logic[] {
  if (logic.kind !== 'call') return [logic]
  const {op, args} = logic
  if (op === 'if' || op === '?:') return args.filter((_, i) => i % 2 === 1 || i === args.length - 1).flatMap(resultsOf)
  if (op !== 'fractional') return [logic]
  return splitArguments(logic).pairs.flatMap((pair) =>
    pair.kind === 'list' ? pair.items.slice(0, 1).flatMap(resultsOf) : [],
  )
}

function checkResult(result: Logic, variants: string[], fault: Fault): void {
  const value = constantOf(result)
  const fails = "so whoever gets here gets an error and the caller's default"
  if (result.kind === 'call' && TESTS.includes(result.op) && !(variants.includes('true') && variants.includes('false')))
    fault(
      'unknown-name',
      result,
      `This test names the variant "true" or "false". The flag does not have both, and a missing one is an error.`,
      'Put the test in an "if" that names variants.',
    )
  if (value === undefined || value === null || isMap(value)) return
  const name = variantName(value)
  if (!variants.includes(name))
    fault('unknown-name', result, `There is no variant ${quote(name)}, ${fails}.`, suggest(name, variants))
  else if (/["\\<>&]/.test(name))
    fault(
      'not-portable',
      result,
      `flagd escapes ${quote(name)} as JSON before it looks for the variant, and may not find it. That is not reproduced.`,
      'Rename the variant.',
    )
}

function checkWeights(call: Call, pairs: Logic[], isLegacy: boolean, fault: Fault): void {
  const weights = pairs.map(weightOf)
  const find = (test: (weight: Json) => boolean): Logic | undefined =>
    pairs.find((_, i) => weights[i] !== undefined && test(weights[i]))
  const total = weights.reduce<number>((sum, weight) => sum + (typeof weight === 'number' ? Math.max(0, weight) : 1), 0)
  const nothing = 'so this split gives null for everyone'
  const broken = find((weight) => weight !== null && !Number.isInteger(weight))
  const negative = find((weight) => typeof weight === 'number' && weight < 0)
  if (broken) {
    const effect = isLegacy ? 'so flagd rounds a fraction down, and counts anything else as 1' : nothing
    fault(
      'bad-weights',
      broken,
      `The weight ${JSON.stringify(weightOf(broken))} is not a whole number, ${effect}.`,
      'Weights are relative, so scale them: 0.5 and 99.5 are 5 and 995.',
    )
  } else if (negative) {
    fault(
      'bad-weights',
      negative,
      `This weight is negative, ${isLegacy ? 'which distorts the other shares' : 'and counts as 0'}.`,
    )
  } else if (total === 0) {
    fault('bad-weights', call, 'The weights add up to 0, so this split picks nothing.')
  } else if (total > MAX_TOTAL && !isLegacy) {
    fault('bad-weights', call, `The weights add up to more than ${formatCount(MAX_TOTAL)}, ${nothing}.`)
  } else if (pairs.length === 1 && isLegacy && call.args.length === 1) {
    fault('bad-weights', call, `flagd before 0.15 needs two arguments, ${nothing}.`)
  } else if (pairs.length === 1 && weights[0] !== 1 && weights[0] !== 100) {
    fault(
      'bad-weights',
      pairs[0]!,
      'Weights are relative, so a lone pair gets 100% whatever its weight.',
      'Add a pair for everyone else.',
    )
  }
}

function checkFractional(call: Call, isLegacy: boolean, fault: Fault): void {
  const {key, pairs} = splitArguments(call)
  const stray = pairs.find((pair) => pair.kind !== 'call' && childrenOf(pair).length === 0)
  if (stray || pairs.length === 0)
    return fault(
      'schema',
      stray ?? call,
      '"fractional" takes an optional string and then [variant, weight] pairs, so this gives null for everyone.',
    )
  const value = constantOf(key)
  const isComputedNonText =
    key?.kind === 'call' && ([...NUMERIC, ...TESTS].includes(key.op) || pathOf(key) === BUILT_IN_PATHS[1])
  if (key && (isComputedNonText || (value !== undefined && value !== null && typeof value !== 'string')))
    fault(
      'type-mismatch',
      key,
      'flagd hashes only text, so this split gives null for everyone.',
      'Wrap a number in "cat".',
    )
  if (
    isLegacy &&
    pairs.some((pair) => typeof constantOf(childrenOf(pair)[0]) !== 'string' || weightOf(pair) === undefined)
  )
    fault(
      'not-portable',
      call,
      'flagd before 0.15 supports only a name and a number in each pair. What it does with this varies by release.',
    )
  checkWeights(call, pairs, isLegacy, fault)
}

function checkVersion(call: Call, libraries: FlagLibraries, fault: Fault): void {
  const [a, test, b] = call.args
  if (!a || !test || !b || call.args.length > 3)
    return fault('bad-arguments', call, '"sem_ver" takes a version, an operator and a version, so this gives null.')
  const written = constantOf(test)
  if (written !== undefined && !VERSION_TESTS.has(written))
    fault(
      'unknown-name',
      test,
      `"sem_ver" has no operator ${JSON.stringify(written)}, so this gives null.`,
      suggest(variantName(written), [...VERSION_TESTS.keys()].map(variantName)),
    )
  for (const side of [a, b]) {
    const value = constantOf(side)
    if (value !== undefined && libraries.compareVersions(fullVersion(value) ?? '', '0.0.0') === undefined)
      fault('type-mismatch', side, `${JSON.stringify(value)} is not a semantic version, so this test gives null.`)
  }
}

function checkCall(call: Call, isLegacy: boolean, libraries: FlagLibraries, fault: Fault): void {
  const {op, args} = call
  const path = pathOf(call)
  if (op === 'fractional') checkFractional(call, isLegacy, fault)
  else if (op === 'sem_ver' && !call.bare) checkVersion(call, libraries, fault)
  else if (op !== '$ref' && !OPERATOR_NAMES.includes(op))
    fault(
      'unknown-name',
      call,
      `flagd has no operator ${quote(op)}, so it fails for whoever gets here.`,
      suggest(op, OPERATOR_NAMES),
    )
  else if (path?.startsWith(`${BUILT_IN}.`) && !BUILT_IN_PATHS.includes(path))
    fault('unknown-name', call, `flagd does not set ${quote(path)}.`, suggest(path, BUILT_IN_PATHS))
  else if (COMPARISONS.includes(op) && args.length < 2 && !call.bare)
    fault('bad-arguments', call, `${quote(op)} needs two arguments. What flagd does with fewer varies by release.`)
  else if (op === 'starts_with' || op === 'ends_with') {
    const wrong = args.find((arg) => !['string', 'undefined'].includes(typeof constantOf(arg)))
    if (wrong || args.length !== 2)
      fault(
        wrong ? 'type-mismatch' : 'bad-arguments',
        wrong ?? call,
        `${quote(op)} takes two texts, so this gives null.`,
      )
  }
}

/** Inside a loop, an empty path is the item. */
function checkValues(logic: Logic, inLoop: boolean, fault: Fault): void {
  if (logic.kind === 'value' && isMap(logic.value) && Object.keys(logic.value).length > 1)
    fault(
      'schema',
      logic,
      'A map with several keys is data to flagd, so none of them is run as an operator.',
      'Join tests with "and" or "or".',
    )
  if (!inLoop && pathOf(logic) === '')
    fault('not-portable', logic, 'A "var" with no path reads the whole context, which is not reproduced.')
  const isLoop = logic.kind === 'call' && (Object.hasOwn(LOOPS, logic.op) || logic.op === 'reduce')
  childrenOf(logic).forEach((child, i) => checkValues(child, inLoop || (isLoop && i === 1), fault))
}

export function checkTargeting(
  branches: Branch[],
  variants: string[],
  isLegacy: boolean,
  libraries: FlagLibraries,
  report: Report,
): void {
  const fault: Fault = (code, {at}, message, hint) => report({code, at, message, hint, tolerated: true})
  for (const {when, then} of branches) {
    for (const logic of when ? [when, then] : [then]) {
      checkValues(logic, false, fault)
      for (const call of callsIn(logic)) checkCall(call, isLegacy, libraries, fault)
    }
    for (const result of resultsOf(then)) checkResult(result, variants, fault)
  }
}
