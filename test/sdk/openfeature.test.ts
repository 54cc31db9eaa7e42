import {OpenFeature} from '@openfeature/server-sdk'
import {afterEach, expect, it} from 'vitest'
import {loadProject} from '../../src/index.js'
import {bundleOf} from '../../src/project/bundle.js'
import {ExperimentProvider} from '../../src/sdk/openfeature/index.js'
import {VARIED} from '../support/generated.js'
import {folder} from '../support/projects.js'
import {serve} from '../support/server.js'

const bundle = bundleOf(await loadProject(folder(VARIED)))
const user = {targetingKey: '7'}

async function clientOf(options) {
  await OpenFeature.setProviderAndWait(new ExperimentProvider(options))
  return OpenFeature.getClient()
}
afterEach(() => OpenFeature.clearProviders())

it('answers as the OFREP route does, and sends its events on closing', async () => {
  const server = await serve(folder(VARIED))
  const client = await clientOf({url: server.url})
  const methods = {boolean: 'getBooleanDetails', number: 'getNumberDetails', object: 'getObjectDetails'}
  const seen = new Set()
  for (let id = 0; id < 12; id++) {
    const context = {targetingKey: String(id), plan: id % 2 ? 'pro' : 'free', seats: id % 3 ? id : 'many'}
    const {flags, metadata: warnings} = await (await server.post('/ofrep/v1/evaluate/flags', {context})).json()
    for (const {key, value = 'default', reason, variant, metadata, errorCode} of flags) {
      const details = await client[methods[typeof value] ?? 'getStringDetails'](key, 'default', context)
      const expected = errorCode ? {reason: 'ERROR', errorCode} : {reason, flagMetadata: {...metadata, ...warnings}}
      expect(details).toMatchObject({value, ...expected})
      expect(details.variant).toBe(variant)
      seen.add(errorCode ?? reason)
    }
  }
  expect([...seen].sort()).toEqual(['DEFAULT', 'DISABLED', 'INVALID_CONTEXT', 'SPLIT', 'STATIC', 'TARGETING_MATCH'])

  client.track('exposure', user, {experiment: 'banner'})
  client.track('purchase', user, {experiment: 'banner'})
  await OpenFeature.close()
  expect(await (await server.get('/metrics')).text()).toMatch(/events\w* 2$/m)
})

it('gives the default, and the code of the error', async () => {
  const client = await clientOf({bundle})
  const answers = await Promise.all([
    client.getNumberDetails('nothing', -1, user),
    client.getNumberDetails('Chat', -1, user),
    client.getObjectDetails('Limit', -1, user),
    client.getNumberDetails('Limit', -1, {}),
  ])
  expect(answers.map(({value, errorCode}) => `${value} ${errorCode}`)).toEqual([
    '-1 FLAG_NOT_FOUND',
    '-1 TYPE_MISMATCH',
    '-1 TYPE_MISMATCH',
    '-1 TARGETING_KEY_MISSING',
  ])
})

it('records only what is tracked', async () => {
  const [events, errors] = [[], []]
  const client = await clientOf({
    bundle,
    onEvent: (event) => events.push(event),
    onError: (error) => errors.push(error),
  })
  const variant = await client.getStringValue('banner', '', user)
  client.track('exposure', user, {experiment: 'banner'})
  client.track('purchase', user, {experiment: 'banner', value: 5})
  client.track('exposure', user)
  client.track('purchase', {})
  expect(events).toMatchObject([
    {experiment: 'banner', user: '7', event: 'exposure', variant},
    {experiment: 'banner', user: '7', event: 'purchase', variant, value: 5},
  ])
  expect(errors).toHaveLength(2)
})

it('gives defaults until a bundle arrives', async () => {
  let up = false
  const fetch = async () => (up ? Response.json(bundle) : new Response('', {status: 503}))
  const client = await clientOf({url: 'http://127.0.0.1', fetch, retryMs: 10})
  expect(await client.getNumberDetails('Limit', -1, user)).toMatchObject({value: -1, errorCode: 'PROVIDER_NOT_READY'})
  up = true
  await expect.poll(() => client.getNumberValue('Limit', -1, user), {timeout: 10_000}).toBe(3)
})
