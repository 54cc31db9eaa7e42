import {once} from 'node:events'
import {request} from 'node:http'
import {start} from './cli.js'
import {eventually} from './server.js'

export const ADMIN_KEY = 'admin-'.repeat(6)
export const API_KEY = 'client-'.repeat(6)
export const BANNER = 'experiments/banner.yaml'
export const SHOP = {[BANNER]: '# Spring sale\ntraffic: 10 # for now\nvariants: [control, blue]\n'}

/** The origin of a real `experiment ui`. */
export function ui(root, {args = [], env = {}} = {}) {
  const {output} = start(root, ['ui', ...args], env)
  return eventually(() => {
    const [, origin] = /(http:\/\/127\.0\.0\.1:\d+)\/admin/.exec(output.stdout) ?? []
    if (!origin) throw new Error(`It has not started: ${output.stderr}`)
    return origin
  })
}

/** Unlike `fetch`, it sends any Host and follows no redirect. With a form, it posts. */
export async function ask(url, headers = {}, form?) {
  const type = form && {'content-type': 'application/x-www-form-urlencoded'}
  const sent = request(url, {method: form ? 'POST' : 'GET', headers: {...type, ...headers}})
  const [answer] = await once(sent.end(form && String(new URLSearchParams(form))), 'response')
  return {status: answer.statusCode, headers: answer.headers, body: Buffer.concat(await answer.toArray()).toString()}
}
