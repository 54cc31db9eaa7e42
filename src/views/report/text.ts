import type {Report} from '../../results/report/result.js'
import {escapeMarkdown, markdownTable} from '../layout/markdown.js'
import {style} from '../layout/style.js'
import {table} from '../layout/table.js'
import {heading, paragraph} from '../layout/text.js'
import {breakdownsOf} from './measures.js'
import {describeMismatches, effectTable, goalTables, metricTable, segmentTable, type Table} from './tables.js'
import {describeSrm, DUMMY_NOTICE, EXPLORATORY_NOTICE, statusOf} from './wording.js'

/** The tables in order, and the sentences between them. */
function blocksOf(report: Report, roomy: boolean): (Table | string)[] {
  return [
    ...goalTables(report),
    ...report.metrics.map((metric) => metricTable(report, metric, roomy)),
    ...report.effects.map(effectTable),
    ...(report.segments.length > 0 ? [EXPLORATORY_NOTICE] : []),
    ...breakdownsOf(report).flatMap((breakdown) => [
      ...breakdown.measures.map((measure) => segmentTable(report, breakdown.by, measure)),
      ...describeMismatches(breakdown),
    ]),
  ]
}

function terminalBlock(block: Table | string): string {
  if (typeof block === 'string') return paragraph(block, '', undefined, style.yellow)
  const {title, remark, header, rows, textColumns = 1, note} = block
  return (
    heading(title, remark) +
    table(rows, {header, align: 'l'.repeat(textColumns), paintHeader: style.dim}) +
    (note ? paragraph(note, '  ') : '')
  )
}

export function reportView(report: Report): string {
  const {experiment, runtime, goal, dummy, srm, verdict} = report
  return [
    heading(experiment, `${statusOf(report)}, ${runtime}${goal === null ? '' : `, goal: ${goal}`}`) +
      (dummy ? paragraph(DUMMY_NOTICE, '', undefined, style.yellow.bold) : ''),
    ...blocksOf(report, false).map(terminalBlock),
    paragraph(describeSrm(report), '', undefined, srm.ok ? undefined : style.red) +
      paragraph(verdict, '', undefined, style.bold),
  ].join('\n')
}

function markdownBlocks(block: Table | string): string[] {
  if (typeof block === 'string') return [escapeMarkdown(block)]
  const {title, remark, header, rows, textColumns, note} = block
  return [
    `### ${escapeMarkdown(remark ? `${title} (${remark})` : title)}`,
    markdownTable(header, rows, textColumns),
    ...(note ? [escapeMarkdown(note)] : []),
  ]
}

export function reportMarkdown(report: Report): string {
  const blocks = [
    `## Experiment ${escapeMarkdown(report.experiment + (report.environment ? ` in ${report.environment}` : ''))}`,
    ...(report.dummy ? [`> **${DUMMY_NOTICE}**`] : []),
    escapeMarkdown(report.verdict),
    ...blocksOf(report, true).flatMap(markdownBlocks),
    `${escapeMarkdown(describeSrm(report))} Runtime: ${report.runtime}.`,
    ...report.warnings.map((warning) => `**Warning:** ${escapeMarkdown(warning)}`),
  ]
  return `${blocks.join('\n\n')}\n`
}
