// What advice says of every user. Each group has a property test that puts its claims to the evaluator.
import {expect} from 'vitest'

const ONE_OUTCOME = /draw always gives "?([^",]+)/

export const CLAIMS = {
  scripts: {
    oneOutcome: ONE_OUTCOME,
    nobody: /nobody is enrolled|is enrolled: every path/,
    always: /^This test is always true for the users/,
    never: /^This test is never true for the users/,
    statement: /reaches this statement/,
    lost: /^This overwrites "(\w+)".* on line (\d+)/,
    readTooSoon: /is read before it is first set/,
    misspelt: /^Nothing sets or declares|^PlanOut reads \w+ as the name/,
    fails: /^For the users who get here, the script fails/,
    misses: /^For the users who get here, this is null/,
  },
  arms: {
    oneOutcome: ONE_OUTCOME,
    neverEnrolled: /^Users who draw "?(\w+)"? for "(\w+)" are never/,
    idleDraw: /^Whatever is drawn .+, its users get (\w+) = (\S+),? /,
    emptyControl: /^The control, "(.+)", has a weight of 0/,
    undrawnControl: /^The control has a weight of 0/,
    oneVariant: /every enrolled user gets "(.+)"/,
    oneLevel: /^Every level of "(.+)" is (.+), so/,
    oneArm: /^There is only one arm/,
    sameParams: /^(.+) give their users the same params/,
    lackingVariant: /^Users in "(\w+)".* get no "(\w+)"/,
    lackingBranch: /^Users in this branch get no "(\w+)"/,
    noBranch: /^No branch is for users who draw "(.+)", so they get no "(\w+)"/,
    missedDefault: /An app that reads "(\w+)" gets the default in every arm/,
    conflict: /^"(\w+)" is also a control/,
    weakUnit: /^This unit, made from "(\w+)".* All users who share one/,
    misspeltUnit: /^The project's unit is "(\w+)"/,
    outsiders: /^No control is named, so "(.+?)" is taken for it/,
    partialWinner: /^The winner leaves out "(\w+)"/,
  },
  conditions: {
    never: /^This test is never true, for any user/,
    neverFalse: /^This test is never false/,
    branch: /^No user gets this branch/,
    neverWithRest: /^This test is never true for users who pass the rest/,
    bareTrue: /^This makes its "or" true for every user/,
  },
  rules: {
    unsetControl: /^No rule sets "(\w+)", so every user gets its fallback, (.+)\.$/,
    idleRule: /^"(.+)" only sets .* to the fallback/,
    lateHoldback: /^"(.+)" does not hold back the users who get "(.+)"/,
    unreadList: /^No rule or "when" reads the list "(.+)"/,
    emptyList: /^The list "(.+)" is empty/,
    zeroDivisor: /^Dividing by 0 is unknown/,
    zeroAttribute: /^For users with (\w+) = 0 this divides by zero/,
    weakSample: /^(\S+) has few values, and the users who share one/,
    unknownValue: /^"(.*)" matches no declared value of/,
  },
}

const ABSOLUTE =
  /\b(?:never|always|every(?:one|body| (?:enrolled )?user| arm| level| path)|nobody|none|no (?:enrolled )?user|all (?:enrolled )?users)\b/i
/** These say themselves that they are guesses. */
const HEDGED = /is likely to give all users/
const PATTERNS = Object.values(CLAIMS).flatMap(Object.values)

/** The messages that speak of every user, and that no property test knows. */
export const untestedClaims = (diagnostics) =>
  diagnostics
    .filter(({severity, message}) => severity === 'advice' && ABSOLUTE.test(message) && !HEDGED.test(message))
    .map(({message}) => message)
    .filter((message) => !PATTERNS.some((pattern) => pattern.test(message)))

/** Runs the check of each claim in a group that a diagnostic makes, and counts them. */
export class ClaimChecker {
  constructor(group, checks) {
    this.patterns = CLAIMS[group]
    this.checks = checks
    this.counts = Object.fromEntries(Object.keys(this.patterns).map((kind) => [kind, 0]))
  }

  async check(diagnostic, trial, source) {
    expect(untestedClaims([diagnostic])).toEqual([])
    for (const [kind, pattern] of Object.entries(this.patterns)) {
      const said = pattern.exec(diagnostic.message)?.slice(1)
      if (!said) continue
      const against = await this.checks[kind]({...trial, ...diagnostic}, ...said)
      expect(against.slice(0, 3), `line ${diagnostic.line}: ${diagnostic.message}\n${source}`).toEqual([])
      this.counts[kind]++
    }
  }

  /** The kinds of claim that were made too seldom to count as tested. */
  rarerThan(least) {
    return Object.entries(this.counts).filter(([, count]) => count < least)
  }
}
