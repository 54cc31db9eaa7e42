import type {FlagLibraries} from './runtime.js'

let provided: FlagLibraries | undefined

/** Each thread that evaluates flags calls this first, since the core cannot import the libraries. */
export function provideFlagLibraries(libraries: FlagLibraries): void {
  provided = libraries
}

export function providedFlagLibraries(): FlagLibraries {
  if (!provided) throw new Error('A flag was compiled before its libraries were provided.')
  return provided
}
