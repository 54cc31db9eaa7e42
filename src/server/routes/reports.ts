import {findWithHistory} from '../../model/queries.js'
import {CONTENT_POLICY} from '../../report/html/page.js'
import {reportPage} from '../../report/html/report-page.js'
import {buildReport} from '../../report/report.js'
import type {Report} from '../../report/result.js'
import {type Answer, found, json, type Route, text} from '../http.js'

function reportRoute(name: string, present: (report: Report) => Answer): Route {
  return {
    name,
    methods: ['GET'],
    access: 'admin',
    async answer(request, {project}, {reports}) {
      const wanted = request.name
      const experiment = found(() => findWithHistory(project, wanted))
      const [from, to, label, control] = ['from', 'to', 'label', 'control'].map((key) => request.query(key))
      const answer = present(await buildReport(project, experiment.name, reports, {from, to, label, control}))
      return {
        ...answer,
        headers: {...answer.headers, 'Cache-Control': 'no-store', 'Content-Security-Policy': CONTENT_POLICY},
      }
    },
  }
}

export const reportJson = reportRoute('report', json)
export const reportHtml = reportRoute('report_page', (report) => text(reportPage(report), 'text/html; charset=utf-8'))
