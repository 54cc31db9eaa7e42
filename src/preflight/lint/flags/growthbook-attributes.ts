import {isMap, type Json, type JsonMap} from '../../../core/base/json-value.js'
import type {Problem} from '../../../core/base/problem.js'
import {quote} from '../../../core/base/words.js'
import type {GrowthbookProgram} from '../../../core/flags/growthbook/program.js'
import type {Flag} from '../../../core/model/flag.js'

/** Each attribute that a condition tests with operators, and those operators. */
function testsIn(condition: Json | undefined): [path: string, operators: JsonMap][] {
  if (Array.isArray(condition)) return condition.flatMap(testsIn)
  return Object.entries(isMap(condition) ? condition : {}).flatMap(([key, test]): [string, JsonMap][] =>
    key.startsWith('$') ? testsIn(test) : isMap(test) ? [[key, test]] : [],
  )
}

function pathsWith(condition: Json | undefined, wanted: (operators: JsonMap) => boolean): string[] {
  return testsIn(condition).flatMap(([path, operators]) => (wanted(operators) ? [path] : []))
}

const isCeiling = ({$lt, $lte}: JsonMap): boolean => [$lt, $lte].some((bound) => typeof bound === 'number' && bound > 0)
const isGuard = (operators: JsonMap): boolean => ['$exists', '$type', '$gt', '$gte'].some((name) => name in operators)

/** A ceiling is an everyday test, so it is doubted only where another flag shows that its attribute may be missing. */
export function unguardedCeilings(flags: Flag<GrowthbookProgram>[]): Problem[] {
  const pathsIn = (flag: Flag<GrowthbookProgram>): string[] =>
    flag.program.feature.rules.flatMap(({condition}) => pathsWith(condition, (operators) => '$exists' in operators))
  const optional = new Set(flags.flatMap(pathsIn))
  return flags.flatMap((flag) =>
    flag.program.feature.rules.flatMap(({condition}, i): Problem[] => {
      const guarded = [...pathsIn(flag), ...pathsWith(condition, isGuard)]
      const path = pathsWith(condition, isCeiling).find((each) => optional.has(each) && !guarded.includes(each))
      if (path === undefined) return []
      const message = `Another feature allows ${quote(path)} to be missing. For a user who lacks it, this upper limit holds in GrowthBook's SDK 1.7.0, and fails in 2.2.0.`
      const hint = 'Add "$exists": true beside the limit.'
      return [{code: 'bad-value', message, hint, at: flag.steps[i]!.at, subject: flag.name}]
    }),
  )
}
