// A flag of flagd or GrowthBook. Like the rest of the model it is plain data.
import type {Json} from '../base/json-value.js'
import type {Span} from '../base/span.js'

export const FLAG_RUNTIME_NAMES = ['flagd', 'flagd-legacy', 'growthbook'] as const
export type FlagRuntimeName = (typeof FLAG_RUNTIME_NAMES)[number]

/** Something that a flag can serve. In GrowthBook, two may share a name or a value. */
export interface FlagVariant {
  name: string
  value: Json
}

/** One use of a hash: a split, a rollout, a filter or a namespace. */
export interface FlagDraw {
  /** Unique in its flag. */
  name: string
  at: Span
  /** The text that is hashed beside the attributes. */
  seed: string
  /** How the hash is read, such as "version 2". */
  method: string
  /** The paths of the attributes that are hashed. */
  units: string[]
  /** Equal for two draws that hash the same string in the same way. */
  hashed: string
  /** A filter or a namespace, whose hash is shared on purpose, to keep experiments apart. */
  layer?: boolean | undefined
  /** Each group's share of those who reach the draw, as the file states it. Null names those whom it passes on. */
  groups: {name: string | null; share: number | undefined}[]
}

/** One thing that is tried in turn: a rule, a branch of the targeting, or the default. */
export interface FlagStep {
  name: string
  at: Span
  /** With references resolved and seeds spelt out, and without descriptions or IDs. This is what is hashed. */
  form: Json
}

export interface Flag<Program = unknown> {
  kind: 'flag'
  name: string
  at: Span
  description: string
  runtime: FlagRuntimeName
  /** The attribute that the user's ID binds to. */
  unit: string
  enabled: boolean
  variants: FlagVariant[]
  steps: FlagStep[]
  draws: FlagDraw[]
  /** The path of each attribute that it reads, also through other flags, with values on both sides of each test of it. */
  reads: Map<string, Json[]>
  /** What the file leaves to something outside it, such as the clock or sticky bucketing. */
  caveats: string[]
  /** What its own runtime compiles. */
  program: Program
}
