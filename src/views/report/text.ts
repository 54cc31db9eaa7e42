import type {Report} from '../../results/report/result.js'
import {escapeMarkdown, markdownTable} from '../layout/markdown.js'
import {style} from '../layout/style.js'
import {table} from '../layout/table.js'
import {heading, paragraph} from '../layout/text.js'
import {describeSrm, DUMMY_NOTICE, tablesOf} from './wording.js'

export function reportView(report: Report): string {
  const {experiment, environment, status, runtime, goal, dummy, srm, verdict} = report
  return [
    heading(
      experiment,
      `${environment ? `${status} in ${environment}` : status}, ${runtime}${goal === null ? '' : `, goal: ${goal}`}`,
    ) + (dummy ? paragraph(DUMMY_NOTICE, '', undefined, style.yellow.bold) : ''),
    ...tablesOf(report).map(({title, header, rows}) => heading(title) + table(rows, {header, paintHeader: style.dim})),
    paragraph(describeSrm(report), '', undefined, srm.ok ? undefined : style.red) +
      paragraph(verdict, '', undefined, style.bold),
  ].join('\n')
}

export function reportMarkdown(report: Report): string {
  const blocks = [
    `## Experiment ${escapeMarkdown(report.experiment + (report.environment ? ` in ${report.environment}` : ''))}`,
    ...(report.dummy ? [`> **${DUMMY_NOTICE}**`] : []),
    escapeMarkdown(report.verdict),
    ...tablesOf(report).flatMap(({title, header, rows}) => [
      `### ${escapeMarkdown(title)}`,
      markdownTable(header, rows),
    ]),
    `${escapeMarkdown(describeSrm(report))} Runtime: ${report.runtime}.`,
    ...report.warnings.map((warning) => `**Warning:** ${escapeMarkdown(warning)}`),
  ]
  return `${blocks.join('\n\n')}\n`
}
