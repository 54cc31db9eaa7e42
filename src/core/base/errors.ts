import {type Diagnostic, type Problem, type Report, toDiagnostic} from './problem.js'
import type {Span} from './span.js'

/** Something that the user can mend. Any other exception is a bug in this tool. */
export class UserError extends Error {
  override name = 'UserError'

  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message)
  }
}

/** A user error with places in files. */
export class SourceError extends UserError {
  override name = 'SourceError'
  readonly diagnostics: Diagnostic[]

  constructor(readonly problems: Problem[]) {
    const diagnostics = problems.map((problem) => toDiagnostic(problem))
    super(diagnostics.map(({file, line, column, message}) => `${file}:${line}:${column}: ${message}`).join('\n'))
    this.diagnostics = diagnostics
  }
}

export function syntaxError(at: Span, message: string, hint?: string): SourceError {
  return new SourceError([{code: 'syntax', message, hint, at}])
}

/** Runs a parser that stops at its first error, and reports that error instead of throwing it. */
export function attempt<T>(report: Report, parse: () => T): T | undefined {
  try {
    return parse()
  } catch (error) {
    if (!(error instanceof SourceError)) throw error
    for (const problem of error.problems) report(problem)
    return undefined
  }
}

/** Says where a value came from, if reading it fails. */
export function inPlace<T>(place: string | (() => string), read: () => T): T {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof UserError) || 'diagnostics' in error) throw error
    throw new UserError(`${typeof place === 'string' ? place : place()}: ${error.message}`, error.hint)
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined
}

const FILE_CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of that path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than the system allows',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
  EEXIST: 'a file stands where a folder is needed',
  EIO: 'the device reported an error',
  EROFS: 'the file system is read-only',
}

export function fileError(action: 'read' | 'write', path: string, error: unknown): UserError {
  if (error instanceof UserError) return error
  return new UserError(`Cannot ${action} ${path}: ${FILE_CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`)
}
