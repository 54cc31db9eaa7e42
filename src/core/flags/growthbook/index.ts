import type {FlagReason, FlagRuntime} from '../runtime.js'
import {compileProgram} from './features.js'
import type {GrowthbookProgram} from './program.js'

export const growthbook: FlagRuntime = {
  system: "GrowthBook's JavaScript SDK 2.2.0",
  compile(flag, scope) {
    const evaluate = compileProgram(flag.program as GrowthbookProgram, scope)
    let reason: FlagReason = 'default'
    return {
      decide(row) {
        const outcome = evaluate(row)
        reason = outcome.reason
        return outcome.variant
      },
      reason: () => reason,
    }
  },
}
