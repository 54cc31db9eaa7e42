import {type Context, Hono} from 'hono'
import {UserError} from '../../core/base/errors.js'
import type {Experiment} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {missingBody} from '../../views/admin/experiment.js'
import {frame} from '../../views/admin/frame.js'
import {EXPERIMENTS_PATH, LIST_PATH, USER_PATH} from '../../views/admin/links.js'
import {reasonOf, type Services} from '../http.js'
import {Desk} from './desk.js'
import {stepForms} from './edits.js'

export function pages(services: Services): Hono {
  const {live} = services
  const desk = new Desk(services)
  const missing = (c: Context, reason: string): Response =>
    c.html(frame('Not found', missingBody(reason), desk.surroundings), 404)

  async function experimentPage(c: Context, name: string | undefined): Promise<Response> {
    if (name === undefined) return c.redirect(LIST_PATH)
    const snapshot = live.current
    let experiment: Experiment
    try {
      experiment = findWithHistory(snapshot.project, name)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      return missing(c, reasonOf(error))
    }
    return c.html(
      await desk.experiment(snapshot, experiment, String(stepForms(services, experiment, snapshot.project))),
    )
  }

  return new Hono()
    .get(LIST_PATH, async (c) => c.html(await desk.list(live.current)))
    .get(`${LIST_PATH}/`, (c) => c.redirect(LIST_PATH))
    .get(EXPERIMENTS_PATH, (c) => experimentPage(c, c.req.query('name')))
    .get(`${EXPERIMENTS_PATH}/:name{.+}`, (c) => experimentPage(c, c.req.param('name')))
    .get(USER_PATH, async (c) => {
      const {id = '', attributes = ''} = c.req.query()
      return c.html(await desk.user(live.current, {id, attributes}))
    })
    .get(`${LIST_PATH}/*`, (c) => missing(c, 'There is no page at this address.'))
}
