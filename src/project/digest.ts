import type * as Crypto from 'node:crypto'

let crypto: typeof Crypto | undefined

/** Node's crypto takes milliseconds to load, and many runs of `lint` and `simulate` never need it. */
export function hexDigest(algorithm: 'sha1' | 'sha256', data: string | Uint8Array): string {
  return (crypto ??= process.getBuiltinModule('node:crypto')).hash(algorithm, data)
}
