import type {Report} from '../../report/result.js'
import {describeSrm, DUMMY_NOTICE, tablesOf} from '../../report/wording.js'
import {style} from '../style.js'
import {table} from '../table.js'
import {paragraph} from '../text.js'
import {heading} from './heading.js'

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
