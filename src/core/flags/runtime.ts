import type {Json} from '../base/json-value.js'
import type {Flag} from '../model/flag.js'

/** The variant of a user who gets the caller's default. */
export const UNDECIDED = -1

export const FLAG_REASONS = ['static', 'default', 'targeting', 'split', 'disabled', 'error'] as const
export type FlagReason = (typeof FLAG_REASONS)[number]

/** What the core cannot import, and is handed by whoever loads a project. */
export interface FlagLibraries {
  /** A JavaScript regular expression on an engine that takes linear time. Undefined if that engine cannot run it. */
  regex(pattern: string, ignoreCase: boolean): ((text: string) => boolean) | undefined
  /** Undefined unless both are strict semantic versions. */
  compareVersions(a: string, b: string): number | undefined
}

/** The users that a flag is compiled for, and where its draws go. */
export interface FlagScope {
  /** Reads a top-level attribute for a row. Undefined where the user has none. */
  attribute(name: string): (row: number) => Json | undefined
  libraries: FlagLibraries
  /** Milliseconds since 1970. */
  now: number
  /** For each of the flag's draws and each row, the index of the group. Left alone where the draw is not reached. */
  picks: Int32Array[]
  /** For `--explain`: told what each step and draw did, in a sentence. `hashed` is a draw's whole string. */
  trace?: ((step: string, outcome: string, hashed?: string) => void) | undefined
}

export interface CompiledFlag {
  /** An index into the flag's variants, or UNDECIDED. It never throws. */
  decide: (row: number) => number
  /** That of the last decision. */
  reason: () => FlagReason
}

export interface FlagRuntime {
  /** The system and the versions that are reproduced. */
  system: string
  compile(flag: Flag, scope: FlagScope): CompiledFlag
}
