import {UserError} from '../../core/base/errors.js'
import type {OnMisfit} from '../../core/engine/context.js'
import {eventText, type GivenEvent} from '../../results/events/reader.js'
import type {StoredEvent} from '../../results/store/store.js'
import {found, HttpError, json, objectIn, readJson, reasonOf, type Route, type Services, text} from '../http.js'
import type {Snapshot} from '../snapshot.js'

/** None for a forced user, who makes no results. */
function toEvents(item: unknown, snapshot: Snapshot, onMisfit?: OnMisfit): StoredEvent[] {
  const {experiment, id, time, context, user, event, ...rest} = objectIn(item, 'An event')
  const name = eventText(experiment, 'experiment')
  if (name === null) throw new UserError('"experiment" is missing.')
  const reader = snapshot.eventReader(name)
  const given: GivenEvent = {
    ...rest,
    user,
    event,
    time: time ?? Date.now(),
    context: () => reader.contexts.read(objectIn(context ?? {}, '"context"'), onMisfit),
  }
  const read = reader.read(given)
  if (reader.isForced(read.user)) return []
  const variant = reader.variantOf(read, given)
  if (variant === undefined)
    throw new UserError('The script does not enrol this user, so there is no variant to be exposed to.')
  return [{...read, variant, key: eventText(id, 'id')}]
}

async function store(events: StoredEvent[], {writer, metrics}: Services): Promise<void> {
  if (events.length > 0) await writer.write(events)
  metrics.events.inc(events.length)
}

export const events: Route = {
  name: 'events',
  methods: ['POST'],
  access: 'client',
  forSdk: true,
  async answer(request, snapshot, services) {
    const {events: items} = await readJson(request)
    if (!Array.isArray(items)) throw new UserError('"events" must be a list.')
    const warnings: string[] = []
    const checked = items.flatMap((item, index) => {
      try {
        return toEvents(item, snapshot, (misfit) => warnings.push(`events[${index}]: ${misfit}`))
      } catch (error) {
        // The index lets a client drop the one bad event and send the rest again.
        throw error instanceof UserError ? new HttpError(400, `events[${index}]: ${reasonOf(error)}`, {index}) : error
      }
    })
    await store(checked, services)
    const forced = items.length - checked.length
    return json({accepted: checked.length, ...(forced > 0 && {forced}), ...(warnings.length > 0 && {warnings})})
  },
}

const USER_NAMES = ['user_id', 'userid', 'user', 'experiment_user_id']

export const wagtailCompletion: Route = {
  name: 'wagtail',
  methods: ['GET', 'POST'],
  access: 'client',
  async answer(request, snapshot, services) {
    const {experiment} = found(() => snapshot.eventReader(request.name))
    const user = [
      ...USER_NAMES.map((name) => request.query(name)),
      ...USER_NAMES.map((name) => request.cookie(name)),
    ].find(Boolean)
    if (!user) throw new UserError('Name the user in the query parameter or cookie "user_id".')
    await store(
      toEvents({experiment: experiment.name, user, event: experiment.goal ?? 'completion'}, snapshot),
      services,
    )
    const answer = text('OK')
    return {...answer, headers: {...answer.headers, 'Cache-Control': 'no-store'}}
  },
}
