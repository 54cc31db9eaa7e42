// The stored format, which docs/bundle.md defines. It is frozen, so it borrows no type from the model.
import type {Json, JsonMap} from '../base/json-value.js'

export const BUNDLE_VERSION = 1

type Scalar = string | number | boolean

/** A list is a call: the function's name, then its arguments. */
export type BundleExpression = Scalar | {attribute: string} | {version: string} | {date: number} | BundleExpression[]

export interface BundleList {
  salt: string
  /** One hash for each member, in ascending order and with nothing between them. */
  hashes: string
}

export interface BundleControl {
  name: string
  label: string
  type: string
  fallback: Scalar
}

export interface BundleRule {
  name: string
  label: string
  when: BundleExpression
  config: Record<string, Scalar>
}

export type BundleDesign =
  | {kind: 'variants'; control: string; variants: {name: string; weight: number | null; params: JsonMap}[]}
  | {kind: 'factors'; factors: {name: string; levels: Json[]; weights: number[] | null}[]}
  | {kind: 'script'; script: Json}

export interface BundleExperiment {
  kind: 'experiment'
  name: string
  label: string
  runtime: string
  unit: string
  salt: string
  status: string
  traffic: number
  when: BundleExpression | null
  design: BundleDesign
  /** `params` is null for a variant, which has its own. */
  winner: {name: string; params: JsonMap | null} | null
  force: {name: string; params: JsonMap; users: BundleList}[]
}

export interface BundleNamespace {
  kind: 'namespace'
  name: string
  runtime: string
  unit: string
  salt: string
  segments: number
  defaults: JsonMap
  members: (BundleExperiment & {segments: number[]})[]
}

export interface Bundle {
  version: typeof BUNDLE_VERSION
  environment: string | null
  unit: string
  attributes: Record<string, string>
  operators: string[]
  controls: BundleControl[]
  rules: BundleRule[]
  experiments: (BundleExperiment | BundleNamespace)[]
  lists: (BundleList & {name: string})[]
}
