import * as Flags from '@oclif/core/flags'
import {unstableAllocation} from '../src/preflight/lint/checks/unstable-allocation.js'
import {hashProject} from '../src/project/identity/hashes.js'
import {checkLock, namesIn, updateLock} from '../src/project/identity/lock-update.js'
import {loadEnvironments} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, pathArguments, pathFlags, pathsOf, repeatable} from '../src/terminal/flags.js'
import {print, printAside, printJson} from '../src/terminal/output.js'
import {hashesView, lockCheckView, lockWriteView} from '../src/views/hashes.js'

export default class Hash extends BaseCommand {
  static override group = 'check' as const
  static override summary = 'Show configuration hashes, and keep experiment.lock.'
  static override examples = ['experiment hash', 'experiment hash --write --accept banner', 'experiment hash --check']
  static override strict = false
  static override args = pathArguments
  static override flags = {
    write: Flags.boolean({
      description: 'Write the lock. Exits 1 if something changed while live.',
      exclusive: ['check'],
    }),
    accept: repeatable('Let --write cover this change to something live.', 'NAME', {dependsOn: ['write']}),
    'accept-all': Flags.boolean({description: 'Let --write cover every such change.', dependsOn: ['write']}),
    check: Flags.boolean({description: 'Exit 1 if the lock is missing or out of date.'}),
    ...pathFlags,
    ...jsonFlag,
  }

  async run(): Promise<void> {
    const {argv, flags} = await this.parse(Hash)
    const {project, environments} = await loadEnvironments(pathsOf(argv, flags), flags)
    const hashes = hashProject(project)
    if (!flags.write && !flags.check) {
      if (flags.json) return printJson({hashes})
      return print(
        hashesView(
          hashes,
          unstableAllocation({project}).map(({subject}) => subject),
        ),
      )
    }

    // The lock describes the default environment, whichever is chosen.
    const guarded = environments[0]!
    const state = await (flags.write
      ? updateLock(guarded, flags['accept-all'] ? 'all' : (flags.accept ?? []))
      : checkLock(guarded))
    const names = namesIn(state)
    const ok = flags.write ? names.refused.length === 0 : state.exists && names.changed.length === 0
    if (flags.json) printJson({hashes, lock: {ok, ...names}})
    const view = flags.write ? lockWriteView : lockCheckView
    if (flags.json) printAside(() => view(state))
    else print(view(state))
    this.failIf(!ok)
  }
}
