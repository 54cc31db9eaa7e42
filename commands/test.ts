import * as Flags from '@oclif/core/flags'
import {UserError} from '../src/core/base/errors.js'
import {assumedVersions} from '../src/preflight/assign/input-notes.js'
import {runTests} from '../src/preflight/assign/test-cases.js'
import {loadTests} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, nowFlag, pathArguments, pathFlags, pathsOf} from '../src/terminal/flags.js'
import {note, printResult} from '../src/terminal/output.js'
import {testsView} from '../src/views/tests.js'

export default class Test extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Check the assignments that tests/ expects.'
  static override examples = ['experiment test', 'experiment test tests/chat.yaml --json']
  static override strict = false
  static override args = pathArguments
  static override flags = {
    'allow-empty': Flags.boolean({description: 'Exit 0 if the project has no tests.'}),
    ...nowFlag,
    ...pathFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Test)
    const project = await loadTests(pathsOf(argv, flags), flags)
    if (project.tests.length === 0 && !flags['allow-empty'])
      throw new UserError(
        'There are no tests to run.',
        `Put expected assignments in ${project.settings.tests ?? 'tests'}/NAME.yaml.`,
      )
    if (!flags.json) assumedVersions(project).forEach(note)
    const run = runTests(project)
    printResult(run, flags.json, testsView)
    this.failIf(run.failed > 0)
  }
}
