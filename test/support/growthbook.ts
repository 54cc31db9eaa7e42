import {type JsonMap, own} from '../../src/core/base/json-value.js'
import type {Problem} from '../../src/core/base/problem.js'
import {growthbook} from '../../src/core/flags/growthbook/index.js'
import type {FlagReason} from '../../src/core/flags/runtime.js'
import type {Flag, FlagVariant} from '../../src/core/model/flag.js'
import {flagLibraries} from '../../src/project/flag-libraries.js'
import {readGrowthbook} from '../../src/project/formats/flags/growthbook.js'
import {parseJson} from '../../src/project/source/json.js'
import type {Located} from '../../src/project/source/located.js'

export function located(payload: unknown): Located {
  return parseJson({path: 'features.json', text: JSON.stringify(payload)}, () => {})
}

export function readPayload(payload: unknown): {flags: Flag[]; problems: Problem[]} {
  const problems: Problem[] = []
  return {flags: readGrowthbook(located(payload), (problem) => problems.push(problem), flagLibraries), problems}
}

export interface Decision {
  variant: FlagVariant | undefined
  reason: FlagReason
  /** The group of each draw, or undefined where it is not reached. */
  picks: (number | undefined)[]
}

export function decideAll(flag: Flag, users: JsonMap[]): Decision[] {
  const notReached = -2
  const picks = flag.draws.map(() => new Int32Array(users.length).fill(notReached))
  const compiled = growthbook.compile(flag, {
    attribute: (name) => (row) => own(users[row]!, name),
    libraries: flagLibraries,
    now: 0,
    picks,
  })
  return users.map((_, row) => ({
    variant: flag.variants[compiled.decide(row)],
    reason: compiled.reason(),
    picks: picks.map((column) => (column[row] === notReached ? undefined : column[row])),
  }))
}
