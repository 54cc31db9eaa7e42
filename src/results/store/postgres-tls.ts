import fs from 'node:fs'
import {homedir} from 'node:os'
import path from 'node:path'
import type {ConnectionOptions} from 'node:tls'
import {fileError} from '../../core/base/errors.js'
import {listOf, quote} from '../../core/base/words.js'
import {StoreError} from './store.js'

/** One way to connect, in the driver's terms. */
export interface Attempt {
  connectionString: string
  ssl?: ConnectionOptions | false
}

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full']
const OWN_PARAMETERS = ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'uselibpqcompat']

function readPem(file: string | undefined): Buffer | undefined {
  try {
    return file === undefined ? undefined : fs.readFileSync(file)
  } catch (error) {
    throw new StoreError(fileError('read', file!, error).message)
  }
}

/** The ways to connect that `sslmode` allows, in order, as libpq defines them. The driver's own reading differs. */
export function attemptsFor(url: string): Attempt[] {
  const [address = '', query = ''] = url.split(/\?(.*)/s)
  const parameters = new URLSearchParams(query)
  const setting = (name: string): string | undefined =>
    parameters.get(name) || process.env[`PG${name.toUpperCase()}`] || undefined
  const file = (name: string, usual: string): string | undefined =>
    setting(name) ?? [path.join(homedir(), '.postgresql', usual)].find((each) => fs.existsSync(each))

  // These are the driver's own spellings, and keep its meaning.
  const driversOwn = ['ssl', 'sslnegotiation', 'sslrootcert', 'sslcert'].some((name) => parameters.has(name))
  if (
    (driversOwn && !parameters.has('sslmode') && setting('sslrootcert') !== 'system') ||
    setting('sslmode') === 'no-verify'
  )
    return [{connectionString: url}]

  const root = file('sslrootcert', 'root.crt')
  const mode = setting('sslmode') ?? (root === 'system' ? 'verify-full' : 'prefer')
  if (!MODES.includes(mode))
    throw new StoreError(`The store's sslmode cannot be ${quote(mode)}.`, `Give ${listOf(MODES, 'or')}.`)
  const kept = [...parameters].filter(([name]) => !OWN_PARAMETERS.includes(name))
  const connectionString = kept.length > 0 ? `${address}?${new URLSearchParams(kept).toString()}` : address
  const plain: Attempt = {connectionString, ssl: false}
  const overSocket = /\/\/(?:[^/]*@)?%2f/i.test(address) || parameters.get('host')?.startsWith('/')
  if (mode === 'disable' || overSocket) return [plain]

  const ca = root === 'system' ? undefined : readPem(root)
  const [cert, key] = [file('sslcert', 'postgresql.crt'), file('sslkey', 'postgresql.key')].map(readPem)
  // A public authority vouches for anyone, so without a root of one's own the name is checked too.
  const checksName = mode === 'verify-full' || root === 'system' || (mode === 'verify-ca' && !ca)
  const secure: Attempt = {
    connectionString,
    ssl: {
      ca,
      ...(cert && {cert, key}),
      rejectUnauthorized: checksName || ca !== undefined,
      ...(!checksName && {checkServerIdentity: () => undefined}),
    },
  }
  return mode === 'allow' ? [plain, secure] : mode === 'prefer' ? [secure, plain] : [secure]
}
