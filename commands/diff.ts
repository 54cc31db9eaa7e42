import * as Flags from '@oclif/core/flags'
import {UserError} from '../src/core/base/errors.js'
import {unreadNames} from '../src/preflight/assign/input-notes.js'
import {diff} from '../src/preflight/diff/diff.js'
import {loadSides} from '../src/preflight/diff/sides.js'
import {BaseCommand} from '../src/terminal/command.js'
import {
  jsonFlag,
  nowFlag,
  optionalArgument,
  parseShare,
  pathFlags,
  pathsOf,
  populationFlags,
  populationOf,
  runtimeFlag,
} from '../src/terminal/flags.js'
import {print, printJson, warn} from '../src/terminal/output.js'
import {withProgress} from '../src/terminal/progress.js'
import {diffView} from '../src/views/diff/terminal.js'
import {diffMarkdown} from '../src/views/diff/wording.js'

function parsePercent(text: string): Promise<number> {
  const percent = parseShare(text.replace(/%$/, ''))
  if (percent < 0 || percent > 100) throw new UserError('A percent runs from 0 to 100.')
  return Promise.resolve(percent)
}

export default class Diff extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Count the users that a change moves, and say why.'
  static override examples = [
    'experiment diff --base origin/main --max-switched 1 --skip-accepted',
    'experiment diff old/ new/ --format markdown',
    'experiment diff --to-runtime planout-js',
    'experiment diff --to-env staging',
  ]
  static override args = {
    old: optionalArgument(
      'The old side. With --base, --to-runtime or --to-env, the project (default: the one that you are in).',
    ),
    new: optionalArgument('The new side.'),
  }
  static override flags = {
    base: Flags.string({
      description: 'Take the old side from this commit. The working tree is not touched.',
      helpValue: 'GIT-REF',
    }),
    'to-runtime': runtimeFlag({
      description: 'Give every experiment on the new side, or every flag of its system, this runtime.',
    }),
    'to-env': Flags.string({description: 'Take the new side from this environment.', helpValue: 'NAME'}),
    'max-switched': Flags.custom<number>({parse: parsePercent})({
      description: 'Exit 1 if more than this percent of those enrolled on both sides switch, in any experiment.',
      helpValue: 'PERCENT',
    }),
    'skip-accepted': Flags.boolean({
      description: "Let --max-switched pass over a change that the new side's lock has taken in.",
    }),
    format: Flags.option({
      options: ['pretty', 'json', 'markdown'] as const,
      default: 'pretty',
      description: 'How to print the result.',
    })(),
    ...populationFlags,
    ...nowFlag,
    ...pathFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Diff)
    const population = populationOf(flags)
    const {sides, accepted} = await loadSides({
      ...flags,
      paths: pathsOf(argv, flags),
      toRuntime: flags['to-runtime'],
      toEnv: flags['to-env'],
      skipAccepted: flags['skip-accepted'],
      onMove: warn,
    })
    if (flags.set) unreadNames(sides, Object.keys(population.set)).forEach(warn)
    const result = await withProgress((onProgress) =>
      diff(...sides, {...population, maxSwitched: flags['max-switched'], accepted, onProgress}),
    )

    if (flags.json || flags.format === 'json') printJson(result)
    else if (flags.format === 'markdown') print(diffMarkdown(result))
    else print(diffView(result))
    this.failIf(!result.ok)
  }
}
