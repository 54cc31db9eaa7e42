import {SourceError, UserError} from '../../core/base/errors.js'
import {readSource} from '../disk/files.js'
import {parseJson} from '../source/json.js'

/** The packet's text, and the hex key from its file or else from EXPERIMENT_SIGNING_KEY. */
export async function readPacketAndKey(
  packetFile: string,
  keyFile: string | undefined,
): Promise<[packet: string, key: string]> {
  const key = keyFile === undefined ? process.env.EXPERIMENT_SIGNING_KEY : (await readSource(keyFile)).text
  if (key === undefined)
    throw new UserError('There is no signing key.', 'Give --key-file FILE, or set EXPERIMENT_SIGNING_KEY.')
  const packet = await readSource(packetFile)
  // A backend's parser is strict, and a repeated key could show it another value than was signed.
  parseJson(packet, (problem) => {
    throw new SourceError([{...problem, code: 'syntax'}])
  })
  return [packet.text, key]
}
