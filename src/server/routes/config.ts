import {parseId} from '../../source/written.js'
import {objectIn, readJson, type Route, tagged} from '../http.js'

export const config: Route = {
  name: 'config',
  methods: ['POST'],
  access: 'client',
  async answer(request, {assigner}) {
    const {user, context} = await readJson(request)
    return tagged(
      request,
      assigner.assign({id: parseId(user), context: assigner.contexts.read(objectIn(context ?? {}, '"context"'))}),
    )
  },
}
