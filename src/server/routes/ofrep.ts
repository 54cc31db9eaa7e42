// OpenFeature's remote evaluation protocol.
import {UserError} from '../../core/base/errors.js'
import {parseId} from '../../core/base/written.js'
import type {User} from '../../core/engine/context.js'
import {evaluateFlags, flagsOf, noSuchFlag} from '../../core/engine/answers/open-feature.js'
import {HttpError, json, objectIn, readJson, reasonOf, type Route, tagged} from '../http.js'
import type {Request} from '../request.js'
import {perSnapshot, type Snapshot} from '../snapshot.js'

const flagsIn = perSnapshot(({assigner}) => flagsOf(assigner))

interface Asker {
  user: User
  /** The protocol's metadata holds no lists, so the warnings are one text. */
  metadata: {warnings: string} | undefined
}

/** Reads the request's user, or fails in the protocol's own terms. */
async function readUser(request: Request, snapshot: Snapshot, key?: string): Promise<Asker> {
  let errorCode = 'PARSE_ERROR'
  try {
    const body = await readJson(request)
    errorCode = 'INVALID_CONTEXT'
    const {targetingKey, ...supplied} = objectIn(body.context ?? {}, '"context"')
    if (!targetingKey && targetingKey !== 0) errorCode = 'TARGETING_KEY_MISSING'
    const misfits: string[] = []
    const context = snapshot.assigner.contexts.read(supplied, (misfit) => misfits.push(misfit))
    return {
      user: {id: parseId(targetingKey), context},
      metadata: misfits.length > 0 ? {warnings: misfits.join(' ')} : undefined,
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    throw new HttpError(error instanceof HttpError ? error.status : 400, reasonOf(error), {
      key,
      errorCode,
      errorDetails: reasonOf(error),
    })
  }
}

export const ofrepOne: Route = {
  name: 'ofrep',
  methods: ['POST'],
  access: 'client',
  async answer(request, snapshot) {
    const key = request.name
    const {user, metadata} = await readUser(request, snapshot, key)
    const flag = flagsIn(snapshot).get(key)
    if (!flag) return json({key, errorCode: 'FLAG_NOT_FOUND', errorDetails: noSuchFlag(key)}, 404)
    snapshot.assigner.load([user])
    const [result] = evaluateFlags([[key, flag]], snapshot.assigner)
    return 'errorCode' in result! ? json(result, 400) : json({...result, metadata: {...result!.metadata, ...metadata}})
  },
}

export const ofrepAll: Route = {
  name: 'ofrep_bulk',
  methods: ['POST'],
  access: 'client',
  async answer(request, snapshot) {
    const {user, metadata} = await readUser(request, snapshot)
    snapshot.assigner.load([user])
    return tagged(request, {flags: evaluateFlags([...flagsIn(snapshot)], snapshot.assigner), metadata})
  },
}
