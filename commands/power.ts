import {sampleSize} from '../src/stats/power.js'
import {BaseCommand} from '../src/terminal/command.js'
import {countFlag, jsonFlag, shareFlag} from '../src/terminal/flags.js'
import {printResult, warn} from '../src/terminal/output.js'
import {largeLiftWarning, powerView} from '../src/views/power.js'

export default class Power extends BaseCommand {
  static override group = 'write' as const
  static override summary = 'Work out how many users an experiment needs.'
  static override examples = ['experiment power --baseline 0.1 --mde 5% --daily-users 5000']
  static override flags = {
    baseline: shareFlag({required: true, description: "The control's rate, as 0.1 or 10%.", helpValue: 'RATE'}),
    mde: shareFlag({required: true, description: 'The smallest relative lift worth detecting.', helpValue: 'LIFT'}),
    variants: countFlag({min: 2, default: 2, description: 'How many variants, the control included.', helpValue: 'N'}),
    alpha: shareFlag({
      default: 0.05,
      description: 'The chance of a false alarm, over all comparisons.',
      helpValue: 'P',
    }),
    power: shareFlag({default: 0.8, description: 'The chance of detecting that lift.', helpValue: 'P'}),
    'daily-users': countFlag({min: 1, description: 'New participants a day, over all variants.', helpValue: 'N'}),
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {flags, raw} = await this.parse(Power)
    const size = sampleSize({...flags, dailyUsers: flags['daily-users']})
    const hasPercentSign = raw.some(
      (token) => token.type === 'flag' && token.flag === 'mde' && token.input.includes('%'),
    )
    if (flags.mde >= 1 && !hasPercentSign) warn(largeLiftWarning(flags.mde))
    printResult(size, flags.json, () => powerView(size, flags))
  }
}
