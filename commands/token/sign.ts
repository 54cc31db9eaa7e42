import {readPacketAndKey} from '../../src/project/packets/files.js'
import {signPacket} from '../../src/project/packets/packet.js'
import {BaseCommand} from '../../src/terminal/command.js'
import {jsonFlag, keyFileFlag, outputFlag, requiredArgument} from '../../src/terminal/flags.js'
import {deliver} from '../../src/terminal/output.js'

export default class Sign extends BaseCommand {
  static override group = 'app' as const
  static override summary = 'Add a Checksum to a packet, so that a backend can trust it.'
  static override examples = ['experiment token sign packet.json --key-file key.hex -o signed.json']
  static override args = {file: requiredArgument('A flat JSON object; - is stdin.')}
  static override flags = {...keyFileFlag, ...outputFlag, ...jsonFlag}

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Sign)
    deliver(`${await signPacket(...(await readPacketAndKey(args.file, flags['key-file'])))}\n`, flags.output)
  }
}
