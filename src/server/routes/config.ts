import {parseId} from '../../core/base/written.js'
import {objectIn, readJson, type Route, tagged} from '../http.js'
import {unitWarnings} from '../unit-warnings.js'

export const config: Route = {
  name: 'config',
  methods: ['POST'],
  access: 'client',
  async answer(request, snapshot) {
    const {assigner} = snapshot
    const body = await readJson(request)
    const id = parseId(body.user)
    const warnings: string[] = []
    const context = assigner.contexts.read(objectIn(body.context ?? {}, '"context"'), (misfit) => warnings.push(misfit))
    warnings.push(...unitWarnings(snapshot, context))
    const assignment = assigner.assign({id, context})
    return tagged(request, warnings.length > 0 ? {...assignment, warnings} : assignment)
  },
}
