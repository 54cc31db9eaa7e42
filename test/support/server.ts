import {vi} from 'vitest'
import {start} from './cli.js'

export const eventually = (check) => vi.waitFor(check, {timeout: 20_000, interval: 25})

/** A real `experiment serve` on loopback. */
export async function serve(root, {args = [], env = {}, port = 0} = {}) {
  const server = start(root, ['serve', '--port', String(port), ...args], env)
  const url = await eventually(() => {
    const [found] = /http:\/\/127\S+/.exec(server.output.stderr) ?? []
    if (!found) throw new Error(`The server has not started: ${server.output.stderr}`)
    return found
  })
  const get = (route, headers = {}) => fetch(url + route, {headers})
  const post = (route, body, headers = {}) =>
    fetch(url + route, {method: 'POST', headers, body: typeof body === 'string' ? body : JSON.stringify(body)})
  const json = async (route, headers = {}) => (await get(route, headers)).json()
  return {...server, url, port: Number(new URL(url).port), get, post, json}
}
