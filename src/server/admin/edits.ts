import {Hono} from 'hono'
import {ChangedFileError, versionOf} from '../../authoring/revision.js'
import {statusIn} from '../../authoring/steps/step.js'
import {UserError} from '../../core/base/errors.js'
import {armsOf} from '../../core/engine/arms.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {refusedStepPage, stepButtons, stepPage} from '../../views/admin/steps.js'
import {html, type Html} from '../../views/layout/html.js'
import {reasonOf, type Services} from '../http.js'
import type {Editor} from './editor.js'

/** The buttons for one experiment. Under `serve` there are none. */
export function stepForms({editing}: Services, experiment: Experiment, project: Project): Html {
  if (!editing) return html``
  const {name, traffic, format, entryAt} = experiment
  return stepButtons({
    experiment: name,
    status: statusIn(project, name),
    traffic,
    arms: armsOf(experiment, project).all.map((arm) => arm.name),
    isMember: 'shortName' in experiment,
    hasStages: format === 'experiment',
    file: entryAt.file.path,
    seen: versionOf(entryAt.file),
    token: editing.token,
  })
}

export function edits(editor: Editor): Hono {
  return new Hono()
    .post('/admin/edits', async (c) => {
      const {
        token = '',
        step = '',
        experiment = '',
        seen = '',
        traffic = '',
        variant = '',
      } = Object.fromEntries(new URLSearchParams(await c.req.text()))
      if (!editor.issued(token))
        return c.html(
          refusedStepPage('That form is not from this run of "experiment ui". Open the page again.', experiment),
          403,
        )
      try {
        // The result has an address of its own, so that reloading it repeats nothing.
        return c.redirect(`/admin/edits/${await editor.take({step, experiment, seen, traffic, variant})}`, 303)
      } catch (error) {
        if (!(error instanceof UserError)) throw error
        return c.html(refusedStepPage(reasonOf(error), experiment), error instanceof ChangedFileError ? 409 : 422)
      }
    })
    .get('/admin/edits/:key', (c) => {
      const result = editor.results.get(c.req.param('key'))
      return result ? c.html(stepPage(result)) : c.redirect('/admin', 303)
    })
}
