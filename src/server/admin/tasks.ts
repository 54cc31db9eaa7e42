// The part of the admin pages that runs in a worker, on its own copy of the project in force.
import {deserialize} from 'node:v8'
import {raw} from 'hono/html'
import {listExperiments} from '../../authoring/listing.js'
import {segmentMap} from '../../authoring/segment-map.js'
import {UserError} from '../../core/base/errors.js'
import {dayOf} from '../../core/base/time.js'
import {quote} from '../../core/base/words.js'
import {Written} from '../../core/base/written.js'
import {armsOf} from '../../core/engine/arms.js'
import {ContextReader} from '../../core/engine/context.js'
import {STATUSES, type Project} from '../../core/model/project.js'
import {findWithHistory, namespacesOf} from '../../core/model/queries.js'
import type {ExplainedAssignment} from '../../preflight/assign/explain.js'
import {namesSuppliedBy, unreadNames, unsuppliedInputs} from '../../preflight/assign/input-notes.js'
import {assign} from '../../preflight/assign/users.js'
import {find, type Finding} from '../../preflight/find/find.js'
import {findProblems, type LintResult, toLintResult} from '../../preflight/lint/lint.js'
import {importOperators} from '../../project/formats/operators.js'
import type {LoadOptions} from '../../project/load.js'
import {forecast} from '../../results/report/forecast.js'
import type {Report} from '../../results/report/result.js'
import type {Summary} from '../../results/report/summary.js'
import {experimentBody} from '../../views/admin/experiment.js'
import {frame, type Surroundings} from '../../views/admin/frame.js'
import {LIST_PATH, USER_PATH} from '../../views/admin/links.js'
import {listBody} from '../../views/admin/list.js'
import type {Arriving} from '../../views/admin/parts.js'
import {type Preview, userBody, type UserQuery} from '../../views/admin/user.js'
import {masked} from '../../views/layout/code-frame.js'
import {reasonOf} from '../http.js'

export interface ExperimentOrder {
  name: string
  /** As JSON, which the server passes on unread. */
  report: Arriving<string>
  testers: Arriving<Finding> | undefined
  /** The markup of the buttons. */
  steps: string
}

const MOST_FINDINGS = 100
const SEVERITIES = ['error', 'warning', 'advice']
const LIST_ORDER = ['live', 'paused', ...STATUSES]

let held: {edition: number; project: Project} | undefined

function readAttributes(text: string): Record<string, Written> {
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '')
  return Object.fromEntries(
    lines.map((line) => {
      const at = line.indexOf('=')
      if (at < 1) throw new UserError(`An attribute is written as name=value, not ${quote(line)}.`)
      return [line.slice(0, at).trim(), new Written(line.slice(at + 1).trim())]
    }),
  )
}

function preview(project: Project, query: UserQuery): Preview {
  const blank = {...query, known: new ContextReader(project).names, warnings: []}
  if (query.id === '') return blank
  try {
    const context = readAttributes(query.attributes)
    const given = Object.keys(context)
    const assignment = assign(project, query.id, context, {explain: true}) as ExplainedAssignment
    const warnings = [...unreadNames([project], given), ...unsuppliedInputs(project, namesSuppliedBy(project, given))]
    if (query.id !== query.id.trim()) warnings.push('The ID starts or ends with a space, which makes it another user.')
    return {...blank, assignment, warnings}
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return {...blank, failure: reasonOf(error)}
  }
}

export const pageTasks = {
  heldEdition: (): Promise<number | undefined> => Promise.resolve(held?.edition),

  async hold(edition: number, rest: Project, pieces: Buffer[]): Promise<void> {
    const experiments = pieces.flatMap((piece) => deserialize(piece) as Project['experiments'])
    const operators = rest.operatorsFile ? await importOperators(rest.operatorsFile) : {}
    held = {edition, project: {...rest, experiments, operators}}
  },

  /** Of the files as they are now. No line of them is shown, and a secret that a message quotes is hidden. */
  async lint(paths: readonly string[], options: LoadOptions): Promise<LintResult> {
    const findings = (await findProblems(paths, options)).map(({message, hint, ...finding}) => {
      const {text} = finding.at.file
      return {...finding, message: masked(message, text), hint: hint && masked(hint, text)}
    })
    const result = toLintResult(findings)
    const worstFirst = result.diagnostics.toSorted(
      (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
    )
    return {...result, diagnostics: worstFirst.slice(0, MOST_FINDINGS)}
  },

  testers: (name: string): Promise<Finding> => Promise.resolve(find(held!.project, name)),

  listPage(
    around: Surroundings,
    verdicts: Map<string, Arriving<Summary>>,
    lint: Arriving<LintResult>,
  ): Promise<string> {
    const {project} = held!
    const rows = listExperiments(project, true)
      .map((listed) => ({...listed, verdict: verdicts.get(listed.name)}))
      .sort((a, b) => LIST_ORDER.indexOf(a.status) - LIST_ORDER.indexOf(b.status))
    const {controls, rules} = project
    const body = listBody({rows, maps: namespacesOf(project).map(segmentMap), controls, rules, lint})
    return Promise.resolve(frame('Experiments', body, {...around, tab: LIST_PATH}))
  },

  experimentPage(around: Surroundings, order: ExperimentOrder): Promise<string> {
    const {project} = held!
    const {name, testers} = order
    const value = order.report.value === undefined ? undefined : (JSON.parse(order.report.value) as Report)
    const body = experimentBody({
      listed: listExperiments(project, true).find((each) => each.name === name)!,
      arms: armsOf(findWithHistory(project, name), project),
      report: {...order.report, value},
      forecast: value && testers && forecast(value, dayOf(Date.now())),
      testers,
      steps: raw(order.steps),
    })
    return Promise.resolve(frame(name, body, around))
  },

  userPage: (around: Surroundings, query: UserQuery): Promise<string> =>
    Promise.resolve(frame('Preview a user', userBody(preview(held!.project, query)), {...around, tab: USER_PATH})),
}
