import * as Flags from '@oclif/core/flags'
import {UserError} from '../src/core/base/errors.js'
import {quote} from '../src/core/base/words.js'
import {unreadNames} from '../src/preflight/assign/input-notes.js'
import {find} from '../src/preflight/find/find.js'
import {loadProject} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {
  countFlag,
  jsonFlag,
  nowFlag,
  optionalArgument,
  projectFlags,
  repeatable,
  requiredArgument,
  splitPairs,
  writtenPairs,
} from '../src/terminal/flags.js'
import {note, printResult, warn} from '../src/terminal/output.js'
import {findingView} from '../src/views/find.js'

export default class Find extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Find a user ID for each variant, to try by hand.'
  static override examples = [
    'experiment find pricing',
    'experiment find pricing annual --count 3 --with banner=control --id-format qa-{n}',
  ]
  static override args = {
    name: requiredArgument("An experiment, a namespace/member, a flag, or a rule's ID."),
    variant: optionalArgument('One variant or cell (default: each).'),
  }
  static override flags = {
    count: countFlag({
      min: 1,
      max: 100_000,
      description: 'How many users to find for each (default: 1).',
      helpValue: 'N',
    }),
    with: repeatable('The users must get this variant of another experiment too.', 'NAME=VARIANT'),
    'id-format': Flags.string({
      description: 'sequential (the default), uuid, or a template such as user-{n}.',
      helpValue: 'FORMAT',
    }),
    set: repeatable('Give every user this attribute or input.', 'KEY=VALUE'),
    ...nowFlag,
    ...projectFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(Find)
    const pairs = splitPairs('with', flags.with)
    const others = Object.fromEntries(pairs)
    const twice = pairs.find(([name, variant]) => others[name] !== variant)
    if (twice) throw new UserError(`--with names two variants of ${quote(twice[0])}, and a user gets only one.`)
    const project = await loadProject(flags.project, flags)
    const set = writtenPairs('set', flags.set)
    unreadNames([project], Object.keys(set)).forEach(warn)
    const options = {variant: args.variant, count: flags.count, with: others, idFormat: flags['id-format'], set}
    const finding = find(project, args.name, options)
    printResult(finding, flags.json, (result) => findingView(result, args.name))
    finding.notes.forEach(note)
    this.failIf(!finding.ok)
  }
}
