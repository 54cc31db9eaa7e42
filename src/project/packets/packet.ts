// Signed packets: a flat JSON object whose `Checksum` is an HS512 JWT over all its fields.
import {CompactSign, compactVerify, errors} from 'jose'
import {UserError} from '../../core/base/errors.js'
import {canonicalJson, isMap, type Json, own} from '../../core/base/json-value.js'
import {quote} from '../../core/base/words.js'
import {guessScalar, parseExactJson, suppliedText, Written} from '../../core/base/written.js'

const CHECKSUM = 'Checksum'
const ALGORITHM = 'HS512'

export type Packet = Record<string, string | number | boolean>
export type Verification = {valid: true} | {valid: false; reason: string}

function decodeKey(hex: string): Uint8Array {
  const digits = hex.replace(/\s/g, '')
  if (!/^(?:[\da-f]{2})+$/i.test(digits)) throw new UserError('The signing key must be hex digits, two for each byte.')
  return Buffer.from(digits, 'hex')
}

/** A client may write 1.50 back as 1.5, so a number is claimed in its shortest form, unless that would lose digits. */
function claimOf(name: string, value: unknown): string {
  const text = value instanceof Written ? String(guessScalar(value.text)) : suppliedText(value)
  if (text === undefined)
    throw new UserError(`A packet is flat, but ${quote(name)} is not text, a number or a boolean.`)
  return text
}

function fieldsOf(packet: unknown): Record<string, unknown> {
  const fields = typeof packet === 'string' ? parseExactJson(packet) : packet
  if (!isMap(fields)) throw new UserError('A packet must be a JSON object.')
  return fields
}

function claimsOf(fields: Record<string, unknown>): Record<string, string> {
  return Object.fromEntries(
    Object.entries({...fields, [CHECKSUM]: ''}).map(([name, value]) => [name, claimOf(name, value)]),
  )
}

/** Gives the packet as JSON text with its `Checksum`. A packet given as text keeps long numbers exact. */
export async function signPacket(packet: Packet | string, hexKey: string): Promise<string> {
  const fields = fieldsOf(packet)
  const checksum = await new CompactSign(Buffer.from(canonicalJson(claimsOf(fields))))
    .setProtectedHeader({alg: ALGORITHM, typ: 'JWT'})
    .sign(decodeKey(hexKey))
  const entries = Object.entries<unknown>({...fields, [CHECKSUM]: checksum})
  return `{${entries.map(([name, value]) => `${JSON.stringify(name)}:${value instanceof Written ? value.text : JSON.stringify(value)}`).join(',')}}`
}

function mismatch(signed: Record<string, Json>, fields: Record<string, unknown>): string | undefined {
  if (signed.exp !== undefined && !(1000 * Number(signed.exp) > Date.now())) return 'The packet has expired.'
  const expected = claimsOf(fields)
  const asWritten = (name: string): string | undefined => suppliedText(own(fields, name))
  const differing = Object.keys({...signed, ...expected}).find((name) => {
    // `exp` may be a claim of the JWT alone.
    if (name === 'exp' && !Object.hasOwn(fields, name)) return false
    const claim = own(signed, name)
    return claim === undefined || (claim !== own(expected, name) && claim !== asWritten(name))
  })
  return differing === undefined ? undefined : `The field ${quote(differing)} is not as it was signed.`
}

/** Checks the algorithm, the signature, any `exp`, and that the claims are exactly the fields. Throws only for a bad key. */
export async function verifyPacket(packet: Packet | string, hexKey: string): Promise<Verification> {
  const key = decodeKey(hexKey)
  let reason: string | undefined
  try {
    const fields = fieldsOf(packet)
    const checksum = fields[CHECKSUM]
    if (typeof checksum !== 'string' || checksum === '') throw new UserError(`The packet has no ${CHECKSUM}.`)
    const {payload} = await compactVerify(checksum, key, {algorithms: [ALGORITHM]})
    reason = mismatch(fieldsOf(Buffer.from(payload).toString()) as Record<string, Json>, fields)
  } catch (error) {
    if (error instanceof UserError) reason = error.message
    else if (error instanceof errors.JOSEAlgNotAllowed) reason = `The ${CHECKSUM} is not signed with ${ALGORITHM}.`
    else if (error instanceof errors.JWSSignatureVerificationFailed) reason = 'The signature does not match this key.'
    else if (error instanceof errors.JOSEError) reason = `The ${CHECKSUM} is not a JWT.`
    else throw error
  }
  return reason === undefined ? {valid: true} : {valid: false, reason}
}
