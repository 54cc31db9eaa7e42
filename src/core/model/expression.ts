import type {Span} from '../base/span.js'

export type AttributeType = 'string' | 'int' | 'float' | 'bool' | 'version' | 'date'

export type Primitive = string | number | boolean

/**
 * A targeting expression whose types have been checked. A string literal that meets a version
 * or a date has that type, and a `value` that orders as one.
 */
export type Expression =
  | {kind: 'literal'; at: Span; type: AttributeType; value: Primitive; text: string}
  | {kind: 'attribute'; at: Span; type: AttributeType; name: string}
  | {kind: 'call'; at: Span; type: AttributeType; name: string; args: Expression[]}
