import {UserError} from '../src/core/base/errors.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, pathArguments, pathFlags, pathsOf} from '../src/terminal/flags.js'
import {printResult} from '../src/terminal/output.js'

export default class Test extends BaseCommand {
  static override summary = 'Check the assignments that tests/ expects.'
  static override examples = ['experiment test', 'experiment test tests/chat.yaml --json']
  static override strict = false
  static override args = pathArguments
  static override flags = {...pathFlags, ...jsonFlag}

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Test)
    const project = await (await import('../src/project/load.js')).loadTests(pathsOf(argv, flags), flags)
    if (project.tests.length === 0)
      throw new UserError(
        'There are no tests to run.',
        `Put expected assignments in ${project.settings.tests ?? 'tests'}/NAME.yaml.`,
      )
    const run = (await import('../src/preflight/assign/test-cases.js')).runTests(project)
    printResult(run, flags.json, (await import('../src/views/tests.js')).testsView)
    this.failIf(run.failed > 0)
  }
}
