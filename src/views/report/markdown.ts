import {escapeControls} from '../../core/base/words.js'
import type {Report} from '../../results/report/result.js'
import {describeSrm, DUMMY_NOTICE, tablesOf} from './wording.js'

/** Text that stays text: no markup, no link, and nobody is mentioned. */
export function escapeMarkdown(text: string): string {
  return escapeControls(text)
    .replace(/[\\`*_[\]|~$]|!(?=\[)|^[#>]|^[-+](?=\s)|:(?=\/\/)|(?<=www)\./g, '\\$&')
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/[@#](?=\w)/g, '$&&#8203;')
}

/** The first `textColumns` are aligned left, and the rest right. */
export function markdownTable(header: string[], rows: string[][], textColumns = 1): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`
  const alignment = header.map((_, i) => (i < textColumns ? '---' : '---:'))
  return [line(header), line(alignment), ...rows.map((row) => line(row.map(escapeMarkdown)))].join('\n')
}

export function reportMarkdown(report: Report): string {
  const blocks = [
    `## Experiment ${escapeMarkdown(report.experiment)}`,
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
