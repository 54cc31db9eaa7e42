import type {Report} from '../../results/report/result.js'
import {heading} from '../layout/heading.js'
import {style} from '../layout/style.js'
import {table} from '../layout/table.js'
import {paragraph} from '../layout/text.js'
import {describeSrm, DUMMY_NOTICE, tablesOf} from './wording.js'

export function reportView(report: Report): string {
  const {experiment, status, runtime, goal, dummy, srm, verdict} = report
  return [
    heading(experiment, `${status}, ${runtime}${goal === null ? '' : `, goal: ${goal}`}`) +
      (dummy ? paragraph(DUMMY_NOTICE, '', undefined, style.yellow.bold) : ''),
    ...tablesOf(report).map(({title, header, rows}) => heading(title) + table(rows, {header, paintHeader: style.dim})),
    paragraph(describeSrm(report), '', undefined, srm.ok ? undefined : style.red) +
      paragraph(verdict, '', undefined, style.bold),
  ].join('\n')
}
