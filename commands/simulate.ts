import * as Flags from '@oclif/core/flags'
import {unreadNames} from '../src/preflight/assign/input-notes.js'
import {loadToSimulate} from '../src/preflight/simulate/load.js'
import {simulate} from '../src/preflight/simulate/simulate.js'
import {BaseCommand} from '../src/terminal/command.js'
import {
  jsonFlag,
  nowFlag,
  pathArguments,
  pathFlags,
  pathsOf,
  populationFlags,
  populationOf,
  repeatable,
} from '../src/terminal/flags.js'
import {deliver, note, print, printJson, warn} from '../src/terminal/output.js'
import {withProgress} from '../src/terminal/progress.js'
import {simulationPage} from '../src/views/simulation/page.js'
import {simulationView} from '../src/views/simulation/terminal.js'

export default class Simulate extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Assign many users as production would, and test the splits.'
  static override examples = [
    'experiment simulate --users 100000 --check',
    'experiment simulate banner.planout --runtime planout-js --id-format uuid',
    'experiment simulate --ids users.csv --html splits.html',
  ]
  static override strict = false
  static override args = pathArguments
  static override flags = {
    ...populationFlags,
    only: repeatable('Show only this experiment, namespace, flag, rule or control.', 'NAME'),
    check: Flags.boolean({description: 'Exit 1 if a split is skewed, or two splits move together.'}),
    'all-pairs': Flags.boolean({description: 'Test and list every pair of splits, even past 200 splits.'}),
    html: Flags.string({description: 'Also write the results as a page.', helpValue: 'FILE'}),
    ...nowFlag,
    ...pathFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Simulate)
    const population = populationOf(flags)
    const project = await loadToSimulate(pathsOf(argv, flags), flags)
    if (flags.set) unreadNames([project], Object.keys(population.set)).forEach(warn)
    const result = await withProgress((onProgress) =>
      simulate(project, {...population, only: flags.only, allPairs: flags['all-pairs'], onProgress}),
    )

    if (flags.html !== undefined) deliver(simulationPage(result), flags.html)
    if (flags.json) {
      result.notes.forEach(note)
      result.warnings.forEach(warn)
      printJson(result)
    } else {
      print(simulationView(result))
    }
    this.failIf(flags.check && !result.ok)
  }
}
