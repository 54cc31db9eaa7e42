import {describe, expect, it} from 'vitest'
import {folder} from '../support/projects.js'
import {serve} from '../support/server.js'

const FILES = {'experiments/e.yaml': 'variants: [a, b]'}

describe('/admin among the other routes', () => {
  const kinds = (get, routes) =>
    Promise.all(routes.map(async (route) => /html|json/.exec((await get(route)).headers.get('content-type'))?.[0]))

  it("is taken from the paths on which RocketBucket's root assigns, and is counted", async () => {
    const {get} = await serve(folder(FILES))
    const routes = ['/admin', '/admin/', '/admin?user_id=1', '/administrator?user_id=1']
    expect(await kinds(get, routes)).toEqual(['html', 'html', 'html', 'json'])
    expect(await (await get('/metrics')).text()).toContain('experiment_requests_total{route="admin",status="200"} 3')
  })

  it('leaves assignment to a project that names that path for it', async () => {
    const {get} = await serve(folder({...FILES, 'experiment.yaml': 'server: {url: /admin}'}))
    expect(await kinds(get, ['/admin?user_id=1', '/admin/all', '/admin'])).toEqual(['json', 'json', 'html'])
  })
})
