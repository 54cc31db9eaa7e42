import type {Flag} from '../model/flag.js'
import {FLAG_RUNTIMES} from './index.js'
import type {CompiledFlag, FlagLibraries, FlagScope} from './runtime.js'

type Compile = (flag: Flag, scope: Omit<FlagScope, 'libraries'>) => CompiledFlag

let compile: Compile | undefined

/** Each thread that evaluates flags calls this first. An app that never does has no flag runtime in its bundle. */
export function provideFlagLibraries(libraries: FlagLibraries): void {
  compile = (flag, scope) => FLAG_RUNTIMES[flag.runtime].compile(flag, {...scope, libraries})
}

export const compileFlag: Compile = (flag, scope) => {
  if (!compile) throw new Error('A flag was compiled before its libraries were provided.')
  return compile(flag, scope)
}
