import {plural} from '../../core/base/words.js'
import type {Finding, LintResult} from '../../preflight/lint/lint.js'
import {codeFrame} from '../layout/code-frame.js'
import {style} from '../layout/style.js'

export function lintView(findings: Finding[], {errors, warnings}: LintResult): string {
  const colour = errors > 0 ? style.red : warnings > 0 ? style.yellow : style.green
  const summary = findings.length > 0 ? `${plural(errors, 'error')}, ${plural(warnings, 'warning')}.` : 'No problems.'
  return [...findings.map((finding) => codeFrame(finding, style, finding.severity)), `${colour.bold(summary)}\n`].join(
    '\n',
  )
}
