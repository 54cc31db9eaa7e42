import {createHash} from 'node:crypto'
import {setImmediate} from 'node:timers/promises'
import {bundlePieces} from '../../project/bundle.js'
import {type Route, unlessCached} from '../http.js'
import {perSnapshot} from '../snapshot.js'

/** The longest that writing goes on before other requests get a turn. */
const TURN_MS = 2

/** Written when it is first asked for, and kept as bytes, so that no later request costs more than sending them. */
const bundleFor = perSnapshot(async ({project, assigner}) => {
  const [chunks, digest] = [[] as Buffer[], createHash('sha1')]
  let since = performance.now()
  for (const piece of bundlePieces(project, assigner.labels)) {
    if (piece !== '') {
      chunks.push(Buffer.from(piece))
      digest.update(chunks.at(-1)!)
    }
    if (performance.now() - since < TURN_MS) continue
    await setImmediate()
    since = performance.now()
  }
  return {body: Buffer.concat(chunks), tag: `"${digest.digest('base64url')}"`}
})

export const bundle: Route = {
  name: 'bundle',
  methods: ['GET'],
  access: 'admin',
  forSdk: true,
  async answer(request, snapshot) {
    const {body, tag} = await bundleFor(snapshot)
    const answer = unlessCached(request, body, tag)
    return {...answer, headers: {...answer.headers, 'Cache-Control': 'private, no-cache', Vary: 'Origin'}}
  },
}
