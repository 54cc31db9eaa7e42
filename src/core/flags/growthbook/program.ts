// A GrowthBook feature with every default spelt out.
import type {Json, JsonMap} from '../../base/json-value.js'

/** From its start up to, but not including, its end. */
export type Range = [number, number]

/** One hash of a user, and the ranges that it is looked up in. The first range that holds it wins. */
export interface Lottery {
  /** An index into the draws of the feature's own flag. */
  draw: number
  attribute: string
  seed: string
  /** The SDK adds a seed that is not text to a numeric ID, and then hashes nothing. */
  seedIsText: boolean
  version: 1 | 2
  ranges: Range[]
  /** The draw's group for each range, and last for those in none. */
  groups: number[]
}

export interface Prerequisite {
  key: string
  condition: Json
  /** Whether failing it ends the feature, and not just the rule. */
  gate: boolean
}

export interface Served {
  value: Json
  /** An index into the flag's variants. Null is UNDECIDED, since the SDK then returns the caller's default. */
  variant: number
}

/** The SDK throws on an arm that `meta` leaves out. */
export type Arm = Served | 'passthrough' | 'throws'

export type Action =
  | {kind: 'force'; served: Served; rollout: Lottery | undefined}
  | {kind: 'split'; key: string | undefined; arms: Arm[]; namespace: Lottery | undefined; lottery: Lottery}
  | {kind: 'skip'; why: string}

export interface Rule {
  name: string
  prerequisites: Prerequisite[]
  filters: Lottery[]
  condition: Json | undefined
  action: Action
  /** Without a first entry in `meta`, the SDK throws even for those whom an experiment leaves out. */
  throwsOnMiss: boolean
}

export interface Feature {
  key: string
  rules: Rule[]
  fallback: Served
}

export interface GrowthbookProgram {
  feature: Feature
  /** Every feature of its file, for prerequisites. */
  features: Map<string, Feature>
  savedGroups: JsonMap
}
