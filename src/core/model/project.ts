// Apart from `operators` and a bundle's lists, the model is plain data, so it can be sent to a worker thread.
import type {Json, JsonMap} from '../base/json-value.js'
import type {Code, Severity} from '../base/problem.js'
import type {Span} from '../base/span.js'
import type {Supplied} from '../base/written.js'
import type {AttributeType, Expression, Primitive} from './expression.js'
import type {Flag, FlagRuntimeName} from './flag.js'
import type {Measures} from './measures.js'
import type {CustomOperators} from './operator.js'
import type {ScriptNode} from './script.js'

export type RuntimeName =
  'planout' | 'planout-js' | 'planout-js-compat' | 'planout-go' | 'rocketbucket' | 'choices' | 'wagtail'

export type ControlType = 'bool' | 'int' | 'float' | 'string' | 'url' | 'token'
export const STATUSES = ['draft', 'live', 'paused', 'completed', 'archived'] as const
export type Status = (typeof STATUSES)[number]

export interface Attribute {
  type: AttributeType
  /** How synthetic users are drawn; real users may have any value. */
  choices?: {value: Primitive; weight: number}[] | undefined
  /** For dates, in milliseconds. */
  range?: {min: number; max: number} | undefined
}

export interface ServerSettings {
  port?: number | undefined
  url?: string | undefined
  cacheMaxAge?: number | undefined
  apiKeys: string[]
}

export interface CodeSetting {
  severity?: Severity | 'off' | undefined
  ignore: string[]
}

/** Named server settings, for `sets:` tokens. */
export type SettingSets = Record<string, Record<string, Primitive>>

export interface Settings extends Measures {
  unit: string
  runtime: RuntimeName
  /** At most one for each flag system. */
  flagRuntimes?: FlagRuntimeName[] | undefined
  /** Declared and built-in. */
  attributes: Map<string, Attribute>
  /** The names of those that experiment.yaml declares. */
  declared?: string[] | undefined
  sets: SettingSets
  store?: string | undefined
  /** The folder of expected assignments, if it is not `tests`. */
  tests?: string | undefined
  /** The first is the default. Empty if none is declared. */
  environments: string[]
  environmentsAt?: Span | undefined
  lint: Map<Code, CodeSetting>
  /** Advice counts as warnings. */
  strict?: boolean
  server?: ServerSettings | undefined
}

export interface Named {
  name: string
  /** Where the name stands. */
  at: Span
}

export interface Control extends Named {
  type: ControlType
  fallback: Primitive
}

export interface Rule extends Named {
  /** Missing when the expression has a mistake, in which case only `lint` sees the rule. */
  when: Expression | undefined
  config: Map<string, Primitive>
  /** Where it runs, if not everywhere. */
  environments?: string[] | undefined
}

export interface Variant extends Named {
  weight: number | undefined
  params: JsonMap
  /** A RocketBucket bucket's `data`, which its protocol returns as configured. */
  data?: Json | undefined
}

export interface Factor extends Named {
  levels: Json[]
  weights?: number[] | undefined
}

export type Design =
  | {kind: 'variants'; at: Span; variants: Variant[]}
  | {kind: 'factors'; at: Span; factors: Factor[]}
  | {kind: 'script'; at: Span; script: ScriptNode}

/** A variant's name or, for factors and scripts, a map of params. */
export interface NamedArm {
  at: Span
  value: string | JsonMap
  /** For a winner that is a map, once the project is known to be sound. */
  cell?: string
}

/** Where an experiment stands in its life. Only this may differ between environments, and none of it is hashed. */
export interface Stage {
  status: Status
  /** The percent of the users inside `when` who are enrolled. */
  traffic: number
  trafficAt?: Span | undefined
  winner?: NamedArm | undefined
}

/** An arm that some users get whatever else holds, without being enrolled. */
export interface ForcedArm extends Named {
  users: UserList
  /** Filled in once the project is known to be sound. */
  params: JsonMap
}

export interface Experiment extends Named, Stage, Measures {
  kind: 'experiment'
  /** The experiment's whole entry in its file. */
  entryAt: Span
  format: 'experiment' | 'script' | 'rocketbucket' | 'choices'
  description: string
  runtime: RuntimeName
  /** The input that the user's ID binds to. */
  unit: string
  unitAt?: Span | undefined
  salt: string
  /** No salt was written, so the name serves as one. */
  saltIsName?: boolean
  when?: Expression | undefined
  labels: Record<string, string>
  goal?: string | undefined
  control?: NamedArm | undefined
  force?: ForcedArm[] | undefined
  /** Its stage in every environment, if the file tells them apart. */
  stages?: Map<string, Stage> | undefined
  design: Design
  /** PlanOut's own, for a file of compiled JSON. */
  checksum?: string | undefined
  /** Those that its logs can hold, `checksum` among them. The first is the one once every assignment has run. */
  checksums?: string[] | undefined
}

/** An experiment in a namespace. Its `name` is `namespace/member`. */
export interface Member extends Experiment {
  shortName: string
  /** Ascending. */
  segments: number[]
}

export type HistoryStep =
  | {kind: 'add'; name: string; at: Span; segments: number | number[]; segmentsAt: Span}
  | {kind: 'remove'; name: string; at: Span}

export interface Namespace extends Named {
  kind: 'namespace'
  description: string
  runtime: RuntimeName
  unit: string
  unitAt?: Span | undefined
  /** What the runtime derives the salts of the segment draw and of members from. */
  salt: string
  segments: number
  defaults: JsonMap
  history: HistoryStep[]
  /** Those that are active once the history has been replayed. */
  members: Member[]
  /** Those that are archived, or were removed and not added again. Their results outlive them. */
  retired: Member[]
}

/** A set of IDs as a hash table over their UTF-8 bytes. */
export interface UserList {
  bytes: Uint8Array
  /** Member `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`. */
  offsets: Int32Array
  /** One more than a member's index, or 0 for an empty slot. */
  slots: Int32Array
  /** For a list from a bundle, whose table is empty: it knows its members only by their hashes. */
  hasHashed?: (id: string) => boolean
}

export interface Expectation {
  at: Span
  /** The keys that lead to the value in the JSON of `assign`. */
  path: string[]
  value: Json
  /** As written, for a text control whose value looks like a number. */
  text: string | undefined
}

export interface TestCase extends Named {
  user: string
  context: Record<string, Supplied>
  expectations: Expectation[]
}

export interface Project {
  /** The project's folder, or the folder of the first loose file. */
  root: string
  /** False when only some files were named. */
  whole: boolean
  settings: Settings
  controls: Control[]
  rules: Rule[]
  lists: Map<string, UserList>
  experiments: (Experiment | Namespace)[]
  /** Those of flagd and GrowthBook. Results list them among the experiments; serving them is left to their own systems. */
  flags?: Flag[] | undefined
  /** The clock that flags read, in milliseconds since 1970, if one was set. */
  now?: number | undefined
  /** They are evaluated nowhere, but keep their names and results. */
  archived: Experiment[]
  /** The one whose rules and stages these are, if the project declares any. */
  environment?: string | undefined
  tests: TestCase[]
  operators: CustomOperators
  /** The module that `operators` came from, which a worker thread can load too. */
  operatorsFile?: string | undefined
}
