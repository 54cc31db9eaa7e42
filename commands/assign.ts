import * as Flags from '@oclif/core/flags'
import {UserError} from '../src/core/base/errors.js'
import {fallbackPayload} from '../src/core/engine/answers/fallback.js'
import {leftToTheirSystems} from '../src/core/flags/systems.js'
import {assumedVersions, namesSuppliedBy, unreadNames, unsuppliedInputs} from '../src/preflight/assign/input-notes.js'
import {assign, assignFile} from '../src/preflight/assign/users.js'
import {projectLabels} from '../src/project/identity/hashes.js'
import {loadProject} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, nowFlag, pathArguments, pathFlags, pathsOf, repeatable, writtenPairs} from '../src/terminal/flags.js'
import {jsonText, note, printJson, printPaced, printResult, warn} from '../src/terminal/output.js'
import {assignmentLine, assignmentView} from '../src/views/assignment.js'

export default class Assign extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Show what a user gets, as production would assign it.'
  static override examples = [
    'experiment assign --user 42 --set locale=pt-PT --explain',
    'experiment assign --ids users.csv --json',
    'experiment assign --fallback',
  ]
  static override strict = false
  static override args = pathArguments
  static override flags = {
    user: Flags.string({description: "The user's ID.", helpValue: 'ID', exclusive: ['ids', 'fallback']}),
    ids: Flags.string({
      description: 'Many users, from text, CSV or JSON Lines; - is stdin.',
      helpValue: 'FILE',
      exclusive: ['fallback'],
    }),
    fallback: Flags.boolean({description: 'Print the payload to build into an app, as JSON.'}),
    set: repeatable('Give the user this attribute or input.', 'KEY=VALUE'),
    override: repeatable('Force a param, a control, or with variant=NAME a variant.', 'PARAM=VALUE'),
    explain: Flags.boolean({description: "Show each rule's fate, and each draw's hashed string and outcome."}),
    ...nowFlag,
    ...pathFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Assign)
    if (flags.user === undefined && flags.ids === undefined && !flags.fallback) {
      throw new UserError('There is nobody to assign.', 'Give --user ID, --ids FILE or --fallback.')
    }
    const project = await loadProject(pathsOf(argv, flags), flags)
    if (flags.fallback) {
      leftToTheirSystems(project.flags).forEach(warn)
      return printJson(fallbackPayload(project, projectLabels(project)))
    }
    if (!flags.json) assumedVersions(project).forEach(note)
    const context = writtenPairs('set', flags.set)
    const options = {overrides: writtenPairs('override', flags.override), explain: flags.explain}
    const given = [...namesSuppliedBy(project, Object.keys(context)), ...Object.keys(options.overrides)]
    const warnOfAbsent = (inFile: string[]): void => unsuppliedInputs(project, [...inFile, ...given]).forEach(warn)
    unreadNames([project], Object.keys(context)).forEach(warn)

    if (flags.ids === undefined) {
      const assignment = assign(project, flags.user!, context, options)
      warnOfAbsent([])
      return printResult(assignment, flags.json, assignmentView)
    }
    const runtimes = new Set(project.experiments.map(({runtime}) => runtime))
    if (!flags.json && runtimes.size > 0) note(`Runtime: ${[...runtimes].join(', ')}.`)
    for await (const assignments of assignFile(project, flags.ids, context, {...options, onSupplied: warnOfAbsent})) {
      const lines = assignments.map((each) =>
        flags.json ? `${jsonText(each)}\n` : flags.explain ? `${assignmentView(each)}\n` : assignmentLine(each),
      )
      if (!(await printPaced(lines.join('')))) return
    }
  }
}
