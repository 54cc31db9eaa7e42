import {positionOf, type Span} from './span.js'

export type Severity = 'error' | 'warning' | 'advice'

/** A `lint-error` fails `lint` but stops no other command. */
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
  'dead-rule': {kind: 'lint-error', summary: 'No user can ever get this rule.'},
  'constant-unit': {kind: 'lint-error', summary: 'A draw has the same unit for everyone.'},
  'skewed-split': {kind: 'lint-error', summary: 'The runtime cannot deliver the configured split.'},
  'changed-while-live': {kind: 'lint-error', summary: 'Something live no longer matches the lock.'},
  'skipped-block': {kind: 'warning', summary: 'Some users lose part of a rule to an earlier one.'},
  'shared-salt': {kind: 'warning', summary: 'Two draws hash the same string.'},
  'mixed-units': {kind: 'warning', summary: 'A member leaves out the unit of its namespace.'},
  'mixed-precedence': {kind: 'warning', summary: '|| and && are mixed without brackets.'},
  'not-portable': {kind: 'warning', summary: 'The runtime lacks this or computes it differently.'},
  'unstable-allocation': {kind: 'warning', summary: 'Segments depend on the version of Python.'},
  'nonstandard-json': {kind: 'warning', summary: 'Strict parsers refuse this JSON.'},
  'unset-variable': {kind: 'advice', summary: 'A script reads a name that nothing has set.'},
  'lost-draw': {kind: 'advice', summary: 'A draw is overwritten for everyone.'},
  unreachable: {kind: 'advice', summary: 'No user reaches a statement, a branch or an arm.'},
  'no-contrast': {kind: 'advice', summary: 'The arms of a live experiment are all alike.'},
  'param-mismatch': {kind: 'advice', summary: "A param's type or spelling differs between arms."},
  'param-conflict': {kind: 'advice', summary: "A live experiment sets a param that has a control's name."},
  'bad-value': {kind: 'advice', summary: 'An operation goes wrong for some users.'},
  'unknown-value': {kind: 'advice', summary: 'A literal is a near miss of a known value.'},
  'weak-unit': {kind: 'advice', summary: "A draw's unit has only a few values."},
  'biased-enrolment': {kind: 'advice', summary: 'The arms do not get comparable users.'},
  'guessed-control': {kind: 'advice', summary: 'No control is named, and the guess looks wrong.'},
  'odd-number': {kind: 'advice', summary: 'A number or date is probably not what was meant.'},
  'weak-hash': {kind: 'advice', summary: "GrowthBook's first hash ties several draws together."},
  unused: {kind: 'advice', summary: 'Something that is declared has no effect.'},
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
  const {kind} = CODES[code]
  return kind === 'lint-error' ? 'error' : kind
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
