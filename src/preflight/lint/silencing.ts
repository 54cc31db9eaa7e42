import {defaultSeverity, type Problem, type Severity} from '../../core/base/problem.js'
import {lineText, positionOf} from '../../core/base/span.js'
import type {Settings} from '../../core/model/project.js'

const IGNORE_COMMENT = /(?:#|\/\/|;)\s*experiment-ignore:\s*([\w\s,-]+)/

/** Comments may be stacked above the line that they are for. */
function ignoredByComment({at, code}: Problem): boolean {
  for (let line = positionOf(at.file, at.start).line - 1; line >= 1; line--) {
    const text = lineText(at.file, line)
    const match = IGNORE_COMMENT.exec(text)
    if (match?.[1]!.split(/[\s,]+/).includes(code)) return true
    if (!match || text.slice(0, match.index).trim() !== '') return false
  }
  return false
}

/** Undefined if the project's settings or a comment silence the problem. */
export function severityOf(problem: Problem, {lint, strict}: Settings): Severity | undefined {
  const usual = defaultSeverity(problem.code)
  const {severity = strict && usual === 'advice' ? 'warning' : usual, ignore = []} = lint.get(problem.code) ?? {}
  const {subject} = problem
  const ignored = subject !== undefined && ignore.some((name) => subject === name || subject.startsWith(`${name}/`))
  return severity === 'off' || ignored || ignoredByComment(problem) ? undefined : severity
}
