import {type Code, CODES, defaultSeverity, type Severity} from '../core/base/problem.js'
import {escapeControls, plural} from '../core/base/words.js'
import type {Finding, LintResult} from '../preflight/lint/lint.js'
import {codeFrame} from './layout/code-frame.js'
import {errorStyle, style} from './layout/style.js'

/** For stderr, so that a clean run leaves stdout to the next command. */
export const NO_PROBLEMS = `${errorStyle.green.bold('No problems.')}\n`

export function lintView(findings: Finding[], {errors, warnings, advice}: LintResult): string {
  const colour = errors > 0 ? style.red : warnings > 0 ? style.yellow : style.cyan
  const advised = advice > 0 ? `, ${plural(advice, 'piece')} of advice` : ''
  const summary = `${plural(errors, 'error')}, ${plural(warnings, 'warning')}${advised}.`
  return [...findings.map((finding) => codeFrame(finding, style, finding.severity)), `${colour.bold(summary)}\n`].join(
    '\n',
  )
}

export function tooManyWarnings(warnings: number, allowed: number): string {
  return `--max-warnings allows ${plural(allowed, 'warning')}, and there ${warnings > 1 ? 'are' : 'is'} ${warnings}.`
}

const escapeData = (text: string): string =>
  escapeControls(text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A'))
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C')

/** Workflow commands, which GitHub shows on the lines of a pull request. */
export function formatGithub(result: LintResult): string {
  return result.diagnostics
    .map(({severity, code, message, hint, file, line, column, end_line, end_column}) => {
      // GitHub drops an annotation that has columns and spans lines.
      const extent = end_line === line ? `col=${column},endColumn=${end_column}` : `col=${column}`
      return `::${severity === 'advice' ? 'notice' : severity} file=${escapeProperty(file)},line=${line},${extent},title=${code}::${escapeData(hint ? `${message}\n${hint}` : message)}\n`
    })
    .join('')
}

/** SARIF reads `[text](target)` as a link, and `{0}` as a placeholder. */
const plain = (text: string): {text: string} => ({text: text.replace(/\](?=\()/g, '\\]').replace(/[{}]/g, '$&$&')})

const sarifLevel = (severity: Severity): string => (severity === 'advice' ? 'note' : severity)

/** SARIF 2.1.0, for code scanning. */
export function formatSarif({diagnostics}: LintResult, version: string): string {
  const codes = Object.keys(CODES) as Code[]
  const rules = codes.map((id) => ({
    id,
    shortDescription: {text: CODES[id].summary},
    fullDescription: {text: CODES[id].summary},
    help: {
      text: `${CODES[id].summary} Each result says what to do. docs/${CODES[id].kind === 'advice' ? 'advice' : 'lint'}.md, in the package, has a bad and a good example of ${id}.`,
    },
    defaultConfiguration: {level: sarifLevel(defaultSeverity(id))},
  }))
  const results = diagnostics.map(({code, severity, message, hint, file, line, column, end_line, end_column}) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: sarifLevel(severity),
    message: plain(hint ? `${message} ${hint}` : message),
    locations: [
      {
        physicalLocation: {
          artifactLocation: {uri: file.toWellFormed().split('/').map(encodeURIComponent).join('/')},
          region: {startLine: line, startColumn: column, endLine: end_line, endColumn: end_column},
        },
      },
    ],
  }))
  const run = {tool: {driver: {name: 'experiment', version, rules}}, columnKind: 'unicodeCodePoints', results}
  return `${JSON.stringify({$schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run]}, null, 2)}\n`
}
