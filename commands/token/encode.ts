import {UserError} from '../../src/core/base/errors.js'
import {encodeToken, formatToken, parseToken} from '../../src/project/languages/token.js'
import {BaseCommand} from '../../src/terminal/command.js'
import {jsonFlag, optionalArgument, repeatable} from '../../src/terminal/flags.js'
import {printResult} from '../../src/terminal/output.js'

export default class Encode extends BaseCommand {
  static override group = 'app' as const
  static override summary = 'Write server settings as the token that a client passes on.'
  static override examples = [
    'experiment token encode Recency=0.2 Activity=0.8',
    'experiment token encode sets:Calm,Fresh',
  ]
  static override strict = false
  static override args = {settings: optionalArgument('NAME=VALUE pairs, or a token as a control holds it.')}
  static override flags = {set: repeatable('The name of a set, in place of values.', 'NAME'), ...jsonFlag}

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Encode)
    const text = argv.join(',')
    if (flags.set && text) throw new UserError('A token holds values or sets, not both.')
    const token = flags.set
      ? {sets: flags.set}
      : parseToken(text === '' || /^(?:values|sets)(?::|%3A)/i.test(text) ? text : `values:${text}`)
    printResult({token: formatToken(token), encoded: encodeToken(token)}, flags.json, ({encoded}) => `${encoded}\n`)
  }
}
