import {readPacketAndKey} from '../../src/project/packets/files.js'
import {verifyPacket} from '../../src/project/packets/packet.js'
import {BaseCommand} from '../../src/terminal/command.js'
import {jsonFlag, keyFileFlag, requiredArgument} from '../../src/terminal/flags.js'
import {printResult} from '../../src/terminal/output.js'
import {paragraph} from '../../src/views/layout/text.js'

export default class Verify extends BaseCommand {
  static override group = 'app' as const
  static override summary = "Exit 1 unless a packet's Checksum holds."
  static override examples = ['experiment token verify signed.json --key-file key.hex']
  static override args = {file: requiredArgument('A signed packet; - is stdin.')}
  static override flags = {...keyFileFlag, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Verify)
    const verification = await verifyPacket(...(await readPacketAndKey(args.file, flags['key-file'])))
    printResult(verification, flags.json, (result) =>
      paragraph(result.valid ? 'Valid.' : `Not valid. ${result.reason}`),
    )
    this.failIf(!verification.valid)
  }
}
