import {type Code, CODES, defaultSeverity} from '../../core/base/problem.js'
import type {LintResult} from '../../preflight/lint/lint.js'
import {withRepositoryPaths} from './repository.js'

/** SARIF reads `[text](target)` as a link, and `{0}` as a placeholder. */
const plain = (text: string): {text: string} => ({text: text.replace(/\](?=\()/g, '\\]').replace(/[{}]/g, '$&$&')})

/** SARIF 2.1.0, for code scanning. */
export function formatSarif(result: LintResult, version: string): string {
  const {diagnostics} = withRepositoryPaths(result)
  const codes = Object.keys(CODES) as Code[]
  const rules = codes.map((id) => ({
    id,
    shortDescription: {text: CODES[id].summary},
    fullDescription: {text: CODES[id].summary},
    help: {
      text: `${CODES[id].summary} Each result says what to do. docs/lint.md, in the package, has a bad and a good example of ${id}.`,
    },
    defaultConfiguration: {level: defaultSeverity(id)},
  }))
  const results = diagnostics.map(({code, severity, message, hint, file, line, column, end_line, end_column}) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: severity,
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
