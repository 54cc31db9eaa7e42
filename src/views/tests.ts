import type {TestResult, TestRun} from '../preflight/assign/test-cases.js'
import {explainedDraws, explainedRules} from './assignment.js'
import {style} from './layout/style.js'
import {table} from './layout/table.js'
import {heading, paragraph} from './layout/text.js'

function failureView({name, file, line, failures, explain}: TestResult): string {
  const compared = failures.filter(({message}) => message === undefined)
  const rows = compared.map(({path, expected, actual}) => [path, JSON.stringify(expected), JSON.stringify(actual)])
  const paints = [undefined, style.green, style.red]
  const concerns = (start: string): boolean => compared.some(({path}) => `${path}.`.startsWith(start))
  return [
    paragraph(`${name} (${file}:${line})`, 'FAIL  ', style.red.bold),
    rows.length > 0
      ? table(rows, {
          header: ['', 'expected', 'actual'],
          align: 'lll',
          paintHeader: style.dim,
          paint: (_, column) => paints[column],
        })
      : '',
    ...failures.flatMap(({message}) => (message === undefined ? [] : paragraph(message, '  '))),
    explain && (concerns('controls.') || concerns('rules.')) ? explainedRules(explain.rules) : '',
    ...(explain?.experiments ?? [])
      .filter((each) => concerns(`experiments.${each.name}.`))
      .map((each) => heading(each.name, '', '  ') + explainedDraws(each, '    ')),
    '\n',
  ].join('')
}

export function testsView({passed, failed, results}: TestRun): string {
  const lines = results.map((result) =>
    result.passed ? paragraph(result.name, 'ok    ', style.green) : failureView(result),
  )
  return `${lines.join('').trimEnd()}\n\n${(failed > 0 ? style.red : style.green).bold(`${passed} passed, ${failed} failed`)}\n`
}
