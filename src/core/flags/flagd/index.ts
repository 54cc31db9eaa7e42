import type {Json} from '../../base/json-value.js'
import {quote} from '../../base/words.js'
import type {Flag} from '../../model/flag.js'
import {type CompiledFlag, type FlagReason, type FlagRuntime, type FlagScope, UNDECIDED} from '../runtime.js'
import {type Bucketing, PERCENTS, WHOLE_BUCKETS} from './bucketing.js'
import {FAILURE, isTrue} from './coercions.js'
import {compileLogic} from './compile.js'
import type {Compilation} from './fractional.js'
import {type FlagdProgram, variantName} from './logic.js'

function compile(flag: Flag, scope: FlagScope, bucketing: Bucketing): CompiledFlag {
  const program = flag.program as FlagdProgram
  const compilation: Compilation = {flagKey: flag.name, scope, bucketing, drew: false}
  const indexes = new Map(flag.variants.map(({name}, index) => [name, index]))
  const fallback = flag.variants.find(({name}) => name === program.defaultVariant)
  const fallbackIndex = fallback ? indexes.get(fallback.name)! : UNDECIDED
  const branches = program.branches.map(({name, when, then}) => ({
    name,
    when: when && compileLogic(when, compilation),
    then: compileLogic(then, compilation),
  }))
  let reason: FlagReason = 'static'

  function target(row: number): Json {
    for (const {name, when, then} of branches) {
      if (when && !isTrue(when(row))) {
        scope.trace?.(name, 'does not match')
        continue
      }
      const result = then(row)
      scope.trace?.(name, `${when ? 'matches, and ' : ''}gives ${JSON.stringify(result)}`)
      return result
    }
    return null
  }

  function failed(cause: string): number {
    reason = 'error'
    scope.trace?.('error', `${cause}, so the caller's default applies`)
    return UNDECIDED
  }

  function decide(row: number): number {
    if (!flag.enabled) {
      reason = 'disabled'
      scope.trace?.('state', "is DISABLED, so the caller's default applies")
      return UNDECIDED
    }
    compilation.drew = false
    let result: Json
    try {
      result = target(row)
    } catch (error) {
      if (error !== FAILURE) throw error
      return failed(FAILURE.message)
    }
    if (result === null) {
      reason = branches.length === 0 && fallback ? 'static' : 'default'
      scope.trace?.(
        'default',
        fallback ? `gives ${quote(fallback.name)}` : "is not set, so the caller's default applies",
      )
      return fallbackIndex
    }
    reason = compilation.drew ? 'split' : 'targeting'
    return indexes.get(variantName(result)) ?? failed(`there is no variant ${quote(variantName(result))}`)
  }

  return {decide, reason: () => reason}
}

export const flagd: FlagRuntime = {
  system: 'flagd 0.15 and later',
  compile: (flag, scope) => compile(flag, scope, WHOLE_BUCKETS),
}

export const flagdLegacy: FlagRuntime = {
  system: 'flagd before 0.15',
  compile: (flag, scope) => compile(flag, scope, PERCENTS),
}
