import * as Flags from '@oclif/core/flags'
import {isCommonJs, staleFiles, writeModule} from '../src/authoring/gen-sdk/folder.js'
import {listOf} from '../src/core/base/words.js'
import {leftToTheirSystems} from '../src/core/flags/systems.js'
import {loadProject} from '../src/project/load.js'
import {BaseCommand} from '../src/terminal/command.js'
import {jsonFlag, projectFlags, requiredArgument} from '../src/terminal/flags.js'
import {note, printJson, warn} from '../src/terminal/output.js'

export default class GenSdk extends BaseCommand {
  static override group = 'app' as const
  static override summary = "Write the SDK as a module with no imports, with the project's names built in and typed."
  static override examples = [
    'experiment gen-sdk src/flags',
    'experiment gen-sdk src/flags --env production',
    'experiment gen-sdk src/flags --check',
  ]
  static override args = {dir: requiredArgument('The folder for index.js and index.d.ts.')}
  static override flags = {
    check: Flags.boolean({description: 'Write nothing, and exit 1 if the folder is out of date.'}),
    ...jsonFlag,
    ...projectFlags,
  }

  async run(): Promise<void> {
    const {args, flags} = await this.parse(GenSdk)
    const project = await loadProject(flags.project, flags)
    leftToTheirSystems(project.flags).forEach(warn)
    const written = flags.check ? [] : writeModule(project, args.dir)
    const stale = flags.check ? staleFiles(project, args.dir).map(({file}) => file) : []
    if (flags.json) printJson({written, stale})
    else if (written.length > 0) note(`Wrote ${listOf(written, 'and')}.`)
    else if (stale.length > 0) note(`Missing or out of date: ${listOf(stale, 'and')}. Run this again without --check.`)
    else note(`${args.dir} is up to date.`)
    if (written.length > 0 && isCommonJs(args.dir))
      warn(
        `The nearest package.json says "type": "commonjs", so Node will not load this ES module unbundled.\nPut a package.json that holds {"type": "module"} in ${args.dir}.`,
      )
    this.failIf(stale.length > 0)
  }
}
