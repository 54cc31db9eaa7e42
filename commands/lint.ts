import * as Flags from '@oclif/core/flags'
import {findProblems, toLintResult} from '../src/preflight/lint/lint.js'
import {withRepositoryPaths} from '../src/preflight/lint/repository.js'
import {BaseCommand} from '../src/terminal/command.js'
import {countFlag, jsonFlag, pathArguments, pathFlags, pathsOf} from '../src/terminal/flags.js'
import {note, print, printAside, printJson} from '../src/terminal/output.js'
import {formatGithub, formatSarif, lintView, NO_PROBLEMS, tooManyWarnings} from '../src/views/lint.js'

export default class Lint extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Find every mistake in controls, rules and experiments.'
  static override examples = [
    'experiment lint',
    'experiment lint flags.json targeting.json',
    'experiment lint --format github --strict --max-warnings 0',
  ]
  static override strict = false
  static override args = pathArguments
  static override flags = {
    format: Flags.option({
      options: ['pretty', 'json', 'github', 'sarif'] as const,
      default: 'pretty',
      description: 'How to print the findings.',
    })(),
    strict: Flags.boolean({description: 'Count advice as warnings.'}),
    'max-warnings': countFlag({min: 0, description: 'Exit 1 if there are more warnings than this.', helpValue: 'N'}),
    ...pathFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Lint)
    const findings = await findProblems(pathsOf(argv, flags), flags)
    const result = toLintResult(findings)

    const format = flags.json ? 'json' : flags.format
    if (format === 'json') printJson(result)
    else if (format === 'github') print(formatGithub(withRepositoryPaths(result)))
    else if (format === 'sarif') print(formatSarif(withRepositoryPaths(result), this.config.version))
    else if (findings.length > 0) print(lintView(findings, result))
    else printAside(NO_PROBLEMS)

    const allowed = flags['max-warnings'] ?? Infinity
    if (result.warnings > allowed) note(tooManyWarnings(result.warnings, allowed))
    this.failIf(result.errors > 0 || result.warnings > allowed)
  }
}
