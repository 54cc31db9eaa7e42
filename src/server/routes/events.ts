import {findColumn} from '../../core/base/columns.js'
import {UserError} from '../../core/base/errors.js'
import {isMap} from '../../core/base/json-value.js'
import {quote} from '../../core/base/words.js'
import {suppliedText} from '../../core/base/written.js'
import {eventText, type GivenEvent} from '../../results/events/reader.js'
import {goalEvent} from '../../results/events/goal.js'
import type {Attribute} from '../../results/store/attributes.js'
import {EXPOSURE, type StoredEvent} from '../../results/store/store.js'
import {found, HttpError, json, objectIn, readJson, reasonOf, type Route, type Services, text} from '../http.js'
import type {Snapshot} from '../snapshot.js'

/** Why an event is left out, by the name under which the answer counts it. */
type LeftOut = 'forced' | 'earlier_label'

function toEvent(item: unknown, snapshot: Snapshot, warn?: (message: string) => void): StoredEvent | LeftOut {
  const {experiment, id, time, context, user, event, ...rest} = objectIn(item, 'An event')
  const name = eventText(experiment, 'experiment')
  if (name === null) throw new UserError('"experiment" is missing.')
  const reader = snapshot.eventReader(name)
  const inputs = isMap(context) ? context : {}
  const given: GivenEvent = {
    ...rest,
    user,
    unit: reader.unit && Object.values(inputs)[findColumn(Object.keys(inputs), [reader.unit])],
    event,
    time: time ?? Date.now(),
    context: () => reader.contexts.read(objectIn(context ?? {}, '"context"'), warn),
  }
  const read = reader.read(given)
  if (reader.isForced(read.user)) return 'forced'
  const exposes = read.event === EXPOSURE
  if (exposes && read.variant === null && read.label !== null && reader.isEarlier(read.label)) {
    // An error would cost the sender the rest of its events, and sending this one again cannot help.
    warn?.(`Not stored: the label ${quote(read.label)} is not the current one, so the exposure needs its "variant".`)
    return 'earlier_label'
  }
  const variant = reader.variantOf(read, given)
  if (variant === undefined)
    throw new UserError('The script does not enrol this user, so there is no variant to be exposed to.')
  const attributes = Object.entries(exposes ? inputs : {})
    .map(([key, value]): Attribute => [key, suppliedText(value) ?? ''])
    .filter((attribute) => reader.isWanted(attribute))
  return {...read, variant, attributes, key: eventText(id, 'id')}
}

/** Gives how many were stored. */
async function store(checked: (StoredEvent | LeftOut)[], {writer, metrics}: Services): Promise<number> {
  const events = checked.filter((event) => typeof event !== 'string')
  if (events.length > 0) await writer.write(events)
  metrics.events.inc(events.length)
  return events.length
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
    const checked = items.map((item, index) => {
      try {
        return toEvent(item, snapshot, (message) => warnings.push(`events[${index}]: ${message}`))
      } catch (error) {
        // The index lets a client drop the one bad event and send the rest again.
        throw error instanceof UserError ? new HttpError(400, `events[${index}]: ${reasonOf(error)}`, {index}) : error
      }
    })
    const leftOut: Partial<Record<LeftOut, number>> = {}
    for (const reason of checked) if (typeof reason === 'string') leftOut[reason] = (leftOut[reason] ?? 0) + 1
    return json({accepted: await store(checked, services), ...leftOut, ...(warnings.length > 0 && {warnings})})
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
      [
        toEvent(
          {experiment: experiment.name, user, event: goalEvent(experiment, snapshot.project) ?? 'completion'},
          snapshot,
        ),
      ],
      services,
    )
    const answer = text('OK')
    return {...answer, headers: {...answer.headers, 'Cache-Control': 'no-store'}}
  },
}
