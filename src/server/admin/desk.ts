import type {Experiment} from '../../core/model/project.js'
import {allExperiments, pastExperiments} from '../../core/model/queries.js'
import type {Finding} from '../../preflight/find/find.js'
import type {LintResult} from '../../preflight/lint/lint.js'
import type {Summary} from '../../results/report/summary.js'
import type {Surroundings} from '../../views/admin/frame.js'
import type {UserQuery} from '../../views/admin/user.js'
import {masked} from '../../views/layout/code-frame.js'
import type {Services} from '../http.js'
import {partFor} from '../routes/reports.js'
import {perSnapshot, type Snapshot} from '../snapshot.js'
import type {ReportOrder} from '../worker.js'
import {atMost, Background} from './background.js'
import {PageWorker} from './page-worker.js'

/** How long the list waits for a few verdicts and for lint, and how long an experiment's page waits for its parts. */
const PATIENCE_MS = {list: 3000, testers: 4000, report: 20_000}
/** The list does not wait for more verdicts than this. */
const FEW = 20
/** A long list is counted again less often, so that looking at it does not keep the store busy. */
const KEEP_MS_EACH = 200
const KEEP_LINT_MS = 60_000

const keptFor = perSnapshot(({project}) => ({
  lint: new Background<LintResult>(),
  filling: new Background<void>(),
  experiments: new Map(
    [...allExperiments(project), ...pastExperiments(project)].map((experiment) => [
      experiment.name,
      {experiment, verdict: new Background<Summary>(), testers: new Background<Finding>()},
    ]),
  ),
}))

/** Gathers what each page shows. All that takes time happens in other processes. */
export class Desk {
  private readonly drawer = new PageWorker()
  /** Lint and the search for test users may take seconds, which no page should queue behind. */
  private readonly searcher = new PageWorker()

  constructor(private readonly services: Services) {
    services.live.closing.addEventListener('abort', () => {
      for (const {process} of [this.drawer, this.searcher]) process.stop()
    })
  }

  get surroundings(): Surroundings {
    const {live, store, editing, gate} = this.services
    const {project} = live.current
    const hidden = (text: string | undefined): string | undefined =>
      text &&
      (project.settings.server?.apiKeys ?? []).reduce((rest, key) => rest.replaceAll(key, '***'), masked(text, ''))
    return {
      environment: project.environment,
      editing: editing !== undefined,
      canSignOut: !editing && gate.hasAdminKeys,
      reloadFailure: hidden(live.failure?.message),
      storeFailure: store.failure,
    }
  }

  async list(snapshot: Snapshot): Promise<string> {
    const {lint, experiments} = keptFor(snapshot)
    const draw = (): Promise<string> =>
      this.drawer.on(snapshot, (process) => {
        const verdicts = new Map([...experiments].map(([name, {verdict}]) => [name, verdict.state]))
        return process.call('listPage', this.surroundings, verdicts, lint.state)
      })
    // A long list is drawn before the rest begins, which would compete with it for the processor.
    if (experiments.size > FEW) return draw().finally(() => void this.refreshList(snapshot))
    await Promise.all([atMost(PATIENCE_MS.list, this.refreshList(snapshot)), this.drawer.prepare(snapshot)])
    return draw()
  }

  async experiment(snapshot: Snapshot, experiment: Experiment, steps: string): Promise<string> {
    const {name} = experiment
    const isPast = pastExperiments(snapshot.project).includes(experiment)
    const testers = isPast ? undefined : keptFor(snapshot).experiments.get(name)!.testers
    const report = new Background<string>()
    const search = (): Promise<Finding> => this.searcher.on(snapshot, (process) => process.call('testers', name))
    await Promise.all([
      atMost(
        PATIENCE_MS.report,
        report.refresh(0, () => this.report(snapshot, experiment, 'json')),
      ),
      testers && atMost(PATIENCE_MS.testers, testers.refresh(Infinity, search)),
      this.drawer.prepare(snapshot),
    ])
    const order = {name, report: report.state, testers: testers?.state, steps}
    return this.drawer.on(snapshot, (process) => process.call('experimentPage', this.surroundings, order))
  }

  user(snapshot: Snapshot, query: UserQuery): Promise<string> {
    return this.drawer.on(snapshot, (process) => process.call('userPage', this.surroundings, query))
  }

  private refreshList(snapshot: Snapshot): Promise<unknown> {
    const {live, store} = this.services
    const {lint, filling} = keptFor(snapshot)
    // Files that do not load make no new snapshot, so what lint found in them is never kept.
    const keepMs = live.failure || lint.state.value?.errors ? 0 : KEEP_LINT_MS
    return Promise.allSettled([
      store.check(),
      lint.refresh(keepMs, () => this.searcher.process.call('lint', live.paths, live.options)),
      filling.refresh(0, () => this.fillVerdicts(snapshot)),
    ])
  }

  private report({project}: Snapshot, experiment: Experiment, format: ReportOrder['format']): Promise<string> {
    return this.services.store.report({
      project: partFor(experiment, project),
      name: experiment.name,
      options: {},
      format,
    })
  }

  /** Live experiments first, and one at a time, so that a report that someone asks for waits for at most one. */
  private async fillVerdicts(snapshot: Snapshot): Promise<void> {
    const {live} = this.services
    const all = [...keptFor(snapshot).experiments.values()]
    const rank = ({status}: Experiment): number => (status === 'live' ? 0 : 1)
    for (const {experiment, verdict} of all.sort((a, b) => rank(a.experiment) - rank(b.experiment))) {
      if (live.current !== snapshot || live.closing.aborted) return
      await verdict.refresh(
        all.length <= FEW ? 0 : all.length * KEEP_MS_EACH,
        async () => JSON.parse(await this.report(snapshot, experiment, 'summary')) as Summary,
      )
    }
  }
}
