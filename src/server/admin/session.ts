// A session is its end time, signed with the admin key. Servers keep nothing, so any that has the key accepts it.
import {createHmac, timingSafeEqual} from 'node:crypto'
import {parse} from 'hono/utils/cookie'

export const SESSION_COOKIE = 'experiment_session'
export const SESSION_SECONDS = 12 * 60 * 60

const signature = (key: Buffer, ends: string): string =>
  createHmac('sha256', key).update(`session until ${ends}`).digest('hex')

export function openSession(key: Buffer): string {
  const ends = String(Date.now() + 1000 * SESSION_SECONDS)
  return `${ends}.${signature(key, ends)}`
}

export function sessionHolds(cookies: string | undefined, keys: Buffer[]): boolean {
  const session = parse(cookies ?? '', SESSION_COOKIE)[SESSION_COOKIE] ?? ''
  const [, ends, signed] = /^(\d{1,16})\.([\da-f]{64})$/.exec(session) ?? []
  if (!ends || !signed || Number(ends) <= Date.now()) return false
  return keys.some((key) => timingSafeEqual(Buffer.from(signature(key, ends)), Buffer.from(signed)))
}
