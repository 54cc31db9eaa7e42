import {escapeControls} from '../../core/base/words.js'
import type {LintResult} from '../../preflight/lint/lint.js'
import {withRepositoryPaths} from './repository.js'

const escapeData = (text: string): string =>
  escapeControls(text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A'))
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C')

/** Workflow commands, which GitHub shows on the lines of a pull request. */
export function formatGithub(result: LintResult): string {
  return withRepositoryPaths(result)
    .diagnostics.map(({severity, code, message, hint, file, line, column, end_line, end_column}) => {
      // GitHub drops an annotation that has columns and spans lines.
      const extent = end_line === line ? `col=${column},endColumn=${end_column}` : `col=${column}`
      return `::${severity} file=${escapeProperty(file)},line=${line},${extent},title=${code}::${escapeData(hint ? `${message}\n${hint}` : message)}\n`
    })
    .join('')
}
