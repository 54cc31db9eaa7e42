import type {Experiment, Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {PAGE_HEADERS} from '../access.js'
import {found, JSON_TYPE, type Route, text} from '../http.js'
import type {ReportOrder} from '../worker.js'

/** What a report reads of the project, which is all that is sent to the process that writes it. */
export function partFor(experiment: Experiment, project: Project): Project {
  const inside = (entry: Project['experiments'][number]): Experiment[] =>
    entry.kind === 'namespace' ? [...entry.members, ...entry.retired] : [entry]
  const experiments = project.experiments.filter((entry) => inside(entry).includes(experiment))
  const archived = project.archived.filter((entry) => entry === experiment)
  const targeted = [...experiments.flatMap(inside), ...archived].some(({when}) => when)
  const lists: Project['lists'] = targeted ? project.lists : new Map<string, never>()
  return {...project, experiments, archived, lists, controls: [], rules: [], tests: [], operators: {}}
}

function reportRoute(name: string, format: ReportOrder['format'], type: string): Route {
  return {
    name,
    methods: ['GET'],
    // Scripts fetch the JSON through proxies, under any Host.
    access: format === 'html' ? 'page' : 'admin',
    async answer(request, {project}, {store}) {
      const wanted = request.name
      const experiment = found(() => findWithHistory(project, wanted))
      const [from, to, label, control] = ['from', 'to', 'label', 'control'].map((key) => request.query(key))
      const options = {from, to, label, control, by: [...new Set(request.parameters.getAll('by'))]}
      const order = {project: partFor(experiment, project), name: experiment.name, options, format}
      const answer = text(await store.report(order, () => !request.incoming.socket.destroyed), type)
      return {
        ...answer,
        headers: {...answer.headers, ...PAGE_HEADERS},
      }
    },
  }
}

export const reportJson = reportRoute('report', 'json', JSON_TYPE)
export const reportHtml = reportRoute('report_page', 'html', 'text/html; charset=utf-8')
