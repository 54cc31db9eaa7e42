import {createHmac} from 'node:crypto'
import {describe, expect, it} from 'vitest'
import {decodeToken, encodeToken, signPacket, verifyPacket} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {folder} from '../support/projects.js'

describe('a token', () => {
  it('is URL-encoded, and decodes to its values', () => {
    const encoded = encodeToken({values: {Recency: 0.2, Mode: 'a b'}})
    expect([encoded, decodeToken(encoded), decodeToken('')]).toEqual([
      'values%3ARecency%3D0.2%2CMode%3Da%20b',
      {Recency: 0.2, Mode: 'a b'},
      {},
    ])
  })

  it("takes sets from the project, the later one's values winning", () => {
    const root = folder({'experiment.yaml': 'sets: {Calm: {A: 1, B: 1}, Wild: {B: 2}}'})
    expect(cli(root, ['token', 'decode', cli(root, 'token encode sets:Calm,Wild').stdout.trim()]).json()).toEqual({
      A: 1,
      B: 2,
    })
    expect(cli(root, 'token decode sets:Clam')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "Calm"?'),
    })
  })
})

describe('a signed packet', () => {
  const KEY = '00112233445566778899aabbccddeeff'
  function jwt(claims, alg = 'HS512') {
    const signed = [{alg, typ: 'JWT'}, claims]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.')
    return `${signed}.${createHmac(alg.replace('HS', 'sha'), Buffer.from(KEY, 'hex')).update(signed).digest('base64url')}`
  }

  it('claims every field as text, sorted, and keeps a long number exact', async () => {
    const checksum = jwt({Checksum: '', Fresh: 'true', Id: '9007199254740993', Lat: '41.5'})
    const signed = await signPacket('{"Lat": 41.50, "Id": 9007199254740993, "Fresh": true}', KEY)
    expect(signed).toBe(`{"Lat":41.50,"Id":9007199254740993,"Fresh":true,"Checksum":"${checksum}"}`)
    expect(await verifyPacket(signed.replace('41.50', '41.5'), KEY)).toEqual({valid: true})
  })

  it.each([
    [{A: 2, Checksum: jwt({A: '1', Checksum: ''})}, '"A" is not as it was signed'],
    [{A: 1, B: 1, Checksum: jwt({A: '1', Checksum: ''})}, '"B" is not as it was signed'],
    [{Checksum: jwt({A: '1', Checksum: ''})}, '"A" is not as it was signed'],
    [{A: 1, Checksum: jwt({A: '1', Checksum: ''}, 'HS256')}, 'not signed with HS512'],
    [{exp: 1000, Checksum: jwt({Checksum: '', exp: '1000'})}, 'expired'],
    [{A: 1, Checksum: `${jwt({A: '1', Checksum: ''}).slice(0, -4)}AAAA`}, 'signature'],
    [{A: 1, Checksum: 'x'}, 'not a JWT'],
    [{A: 1}, 'no Checksum'],
  ])('is not valid (%#)', async (packet, reason) => {
    expect(await verifyPacket(packet, KEY)).toEqual({valid: false, reason: expect.stringContaining(reason)})
  })
})
