// What flagd does with an attribute that is missing or of another type, and where its ports disagree.
import type {Problem} from '../../../core/base/problem.js'
import {closest} from '../../../core/base/suggest.js'
import {quote} from '../../../core/base/words.js'
import {
  BUILT_IN,
  type Call,
  callsIn,
  constantOf,
  type Logic,
  pathOf,
  splitArguments,
  TARGETING_KEY,
} from '../../../core/flags/flagd/logic.js'
import {hashedParts} from '../../../project/formats/flags/flagd-draws.js'
import {COMPARISONS, isNull, isWord} from './flagd-tests.js'
import type {FlagdOutline} from './flagd.js'
import {possible} from './formula.js'

/** The path of a `var` that has no default, and that the caller must supply. */
function supplied(logic: Logic | undefined): string | undefined {
  const path = logic?.kind === 'call' && logic.args.length === 1 ? pathOf(logic) : undefined
  return path && !path.startsWith(BUILT_IN) ? path : undefined
}

/** The attributes whose absence a tree allows for. */
function optionalIn(logic: Logic): string[] {
  return callsIn(logic).flatMap((call) => {
    const {op, args} = call
    if (op === 'missing' || op === 'missing_some')
      return args.flatMap((arg) => constantOf(arg) ?? []).filter((name) => typeof name === 'string')
    if (op === 'var') return args.length > 1 ? (pathOf(call) ?? []) : []
    const asks = op === '!' || op === '!!' || args.some((arg) => constantOf(arg) === null && op.includes('='))
    return asks ? args.flatMap((arg) => supplied(arg) ?? []) : []
  })
}

/** A comparison of one attribute with one literal. */
function comparisonOf({op, args}: Call): {path: string; literal: unknown; isFirst: boolean} | undefined {
  const side = args.findIndex((arg) => supplied(arg) !== undefined)
  if (side < 0 || args.length !== 2 || !(COMPARISONS.has(op) || op === '!=')) return undefined
  return {path: supplied(args[side])!, literal: constantOf(args[1 - side]), isFirst: side === 0}
}

function numericIn({tests}: FlagdOutline): string[] {
  const comparisons = tests.flatMap(({logic}) => callsIn(logic)).flatMap((call) => comparisonOf(call) ?? [])
  return comparisons.filter(({literal}) => typeof literal === 'number').map(({path}) => path)
}

function riskyComparisons(outline: FlagdOutline): Problem[] {
  const numeric = new Set(numericIn(outline))
  return outline.tests.flatMap(({logic, passes, reach}) =>
    callsIn(logic).flatMap((call): Problem[] => {
      const {op, at} = call
      const comparison = comparisonOf(call)
      if (!comparison) return []
      const {path, literal, isFirst} = comparison
      if (typeof literal === 'string' && isWord(literal) && numeric.has(path)) {
        const message = `${quote(path)} is compared with text here and with a number elsewhere. For a number, flagd's JavaScript fails on this test, while Go carries on.`
        return [{code: 'not-portable', at, message, hint: 'Compare the attribute with values of one type.'}]
      }
      if (typeof literal !== 'number' || !COMPARISONS.get(op)?.(isFirst ? 0 : literal, isFirst ? literal : 0)) return []
      if (optionalIn(logic).includes(path) || !possible(reach, passes, isNull(path))) return []
      const hint = `Join it with {"!": {"missing": [${quote(path)}]}} in an "and", or give the "var" a default.`
      const lacking = `For a user with no ${quote(path)}, this comparison is true`
      return literal === 0
        ? [{code: 'not-portable', at, message: `${lacking} in flagd's JavaScript and false in Go.`, hint}]
        : [{code: 'bad-value', at, message: `${lacking}, since flagd takes a missing number for 0.`, hint}]
    }),
  )
}

interface Evidence {
  optional: Set<string>
  numeric: Set<string>
}

/** Hashing an attribute is the usual way to split, so it is doubted only on the evidence of the files. */
function riskyHashes({flag, splits}: FlagdOutline, {optional, numeric}: Evidence): Problem[] {
  return splits.flatMap(({call, reach}): Problem[] => {
    const {at} = call
    const {key} = splitArguments(call)
    const parts = hashedParts(key, flag.name, at)
    const {seed} = flag.draws[call.draw!.index]!
    if (parts.every((part) => typeof constantOf(part) === 'string')) {
      const message = `This split hashes the text ${quote(seed)} for everyone, so all users get one variant.`
      return [
        {code: 'constant-unit', at, message, hint: 'Hash an attribute, with {"var": NAME}, or leave the text out.'},
      ]
    }
    const problems: Problem[] = []
    if (/[\u0080-\uffff]/.test(seed)) {
      const message = `flagd's Go and JavaScript hash ${quote(seed)} differently, since it is not ASCII, so they put users in different arms.`
      problems.push({code: 'not-portable', at, message, hint: 'Hash only ASCII text, or evaluate with one of the two.'})
    }
    const bare = supplied(key)
    if (bare !== undefined && numeric.has(bare)) {
      const message = `${quote(bare)} is compared with numbers, but flagd hashes only text. Users for whom it is a number get no arm.`
      problems.push({code: 'bad-value', at, message, hint: 'Wrap it in "cat".'})
    }
    const paths = parts.flatMap((part) => supplied(part) ?? [])
    const isMisspelt = (path: string): boolean =>
      path !== TARGETING_KEY && closest(path, [TARGETING_KEY]) !== undefined && /^target/i.test(path)
    const [path] = paths
    if (!key || path === undefined || paths.length > 1 || !(optional.has(path) || isMisspelt(path))) return problems
    if (!possible(reach, isNull(path))) return problems
    const hint = isMisspelt(path)
      ? `Did you mean ${quote(TARGETING_KEY)}?`
      : `Put the split in an "if" that tests for ${quote(path)}.`
    const effect =
      bare === undefined
        ? 'All users who lack it hash the same text, and get one arm.'
        : 'For users who lack it, Go hashes "targetingKey", while JavaScript gives the default.'
    const message = `This split hashes ${quote(path)}, which ${isMisspelt(path) ? 'flagd does not set' : 'other targeting allows to be missing'}. ${effect}`
    return [...problems, {code: 'bad-value', at, message, hint}]
  })
}

export function riskyAttributes(outlines: FlagdOutline[]): Problem[] {
  const evidence = {
    optional: new Set(outlines.flatMap(({tests}) => tests.flatMap(({logic}) => optionalIn(logic)))),
    numeric: new Set(outlines.flatMap(numericIn)),
  }
  return outlines.flatMap((outline) =>
    [...riskyComparisons(outline), ...riskyHashes(outline, evidence)].map((problem) => ({
      ...problem,
      subject: outline.flag.name,
    })),
  )
}
