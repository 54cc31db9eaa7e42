import {positionOf, type Span} from './span.js'

export type Severity = 'error' | 'warning'

/** An `advisory` is an error that fails `lint` but stops no other command. */
export const CODES = {
  syntax: {kind: 'error', summary: 'A file, expression or script does not parse.'},
  schema: {kind: 'error', summary: 'A key is missing or unknown, or has the wrong shape.'},
  'duplicate-name': {kind: 'error', summary: 'Two entries share a name.'},
  'unknown-name': {kind: 'error', summary: 'A name refers to nothing.'},
  'type-mismatch': {kind: 'error', summary: 'A value or expression has the wrong type.'},
  'bad-arguments': {kind: 'error', summary: 'A call has missing, extra or misspelt arguments.'},
  'out-of-range': {kind: 'error', summary: 'A number is impossible where it stands.'},
  'bad-weights': {kind: 'error', summary: 'Weights or choices cannot make a split.'},
  'segment-conflict': {kind: 'error', summary: 'A namespace gives out segments that are not free.'},
  'missing-salt': {kind: 'error', summary: 'A nested draw has no salt.'},
  'dead-rule': {kind: 'advisory', summary: 'No user can ever get this rule.'},
  'constant-unit': {kind: 'advisory', summary: 'A draw has the same unit for everyone.'},
  'skewed-split': {kind: 'advisory', summary: 'The runtime cannot deliver the configured split.'},
  'changed-while-live': {kind: 'advisory', summary: 'Something live no longer matches the lock.'},
  'skipped-block': {kind: 'warning', summary: 'Some users lose part of a rule to an earlier one.'},
  'shared-salt': {kind: 'warning', summary: 'Two draws hash the same string.'},
  'mixed-units': {kind: 'warning', summary: 'A member leaves out the unit of its namespace.'},
  'mixed-precedence': {kind: 'warning', summary: '|| and && are mixed without brackets.'},
  'not-portable': {kind: 'warning', summary: 'The runtime lacks this or computes it differently.'},
  'unstable-allocation': {kind: 'warning', summary: 'Segments depend on the version of Python.'},
  'nonstandard-json': {kind: 'warning', summary: 'Strict parsers refuse this JSON.'},
} as const

export type Code = keyof typeof CODES

/** What a reader or a check found. */
export interface Problem {
  code: Code
  message: string
  hint?: string | undefined
  at: Span
  /** The control, rule or experiment concerned, which `lint.CODE.ignore` can name. */
  subject?: string | undefined
  /** An error that production runs all the same, or that the evaluator reports better, with the user. */
  tolerated?: boolean
}

export type Report = (problem: Problem) => void

/** A problem as it is published: plain data, with lines and columns. */
export interface Diagnostic {
  code: Code
  severity: Severity
  message: string
  hint?: string
  file: string
  line: number
  column: number
  end_line: number
  end_column: number
}

export function stopsEvaluation(problem: Problem): boolean {
  return CODES[problem.code].kind === 'error' && !problem.tolerated
}

export function defaultSeverity(code: Code): Severity {
  return CODES[code].kind === 'warning' ? 'warning' : 'error'
}

export function toDiagnostic(problem: Problem, severity = defaultSeverity(problem.code)): Diagnostic {
  const {code, message, hint, at} = problem
  const end = positionOf(at.file, Math.max(at.start, at.end))
  return {
    code,
    severity,
    message,
    ...(hint !== undefined && {hint}),
    file: at.file.path,
    ...positionOf(at.file, at.start),
    end_line: end.line,
    end_column: end.column,
  }
}
