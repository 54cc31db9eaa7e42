export type Value = null | boolean | number | string | Value[] | {[key: string]: Value}

export interface ExperimentState {
  enrolled: boolean
  /** In a namespace, the user's member. */
  experiment?: string | null
  variant: string | null
  /** Of a completed experiment, for a user who gets it. */
  winner?: string
  params: Record<string, Value>
  label?: string | null
}

/** What `POST /v1/config` answers, and what `experiment assign --fallback` prints. */
export interface Payload {
  controls: Record<string, Value>
  experiments: Record<string, ExperimentState>
  labels?: {controls: Record<string, string>; rules: Record<string, string>}
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** A captive portal or a damaged store can hold anything. */
export function isPayload(value: unknown): value is Payload {
  if (!isRecord(value) || !isRecord(value.controls) || !isRecord(value.experiments)) return false
  const {labels} = value
  const labelled = labels === undefined || (isRecord(labels) && isRecord(labels.controls) && isRecord(labels.rules))
  return labelled && Object.values(value.experiments).every((state) => isRecord(state) && isRecord(state.params))
}

export function lookUp<T>(map: Record<string, T> | undefined, key: string): T | undefined {
  return map && Object.prototype.hasOwnProperty.call(map, key) ? map[key] : undefined
}

/** The name that events and reports use: `namespace/member` for a member. */
export function fullName(name: string, {experiment}: ExperimentState): string {
  return experiment ? `${name}/${experiment}` : name
}
