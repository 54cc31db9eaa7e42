// The entry point of @oclif/core would load all of it.
import {Config} from '@oclif/core/config'
import {run} from '@oclif/core/run'
import {settings} from '@oclif/core/settings'
import {UserError} from '../core/base/errors.js'
import {suggest} from '../core/base/suggest.js'
import {quote} from '../core/base/words.js'
import {reportFailure} from './failure.js'
import {guardStreams} from './output.js'

function checkCommand([first, second]: string[], names: string[]): void {
  if (first === undefined || first.startsWith('-')) return
  const known = names.map((name) => name.split(' ')[0]!)
  const word = first.split(':')[0]!
  if (!known.includes(word)) throw new UserError(`There is no command ${quote(first)}.`, suggest(word, new Set(known)))
  const below = names.filter((name) => name.startsWith(`${first} `))
  if (below.length === 0 || names.includes(first) || second === undefined || second.startsWith('-')) return
  const name = `${first} ${second}`
  if (!below.includes(name)) throw new UserError(`There is no command ${quote(name)}.`, suggest(name, below))
}

/** `root` is the package's folder. */
export async function main(argv: string[], root: string): Promise<void> {
  settings.enableAutoTranspile = false
  guardStreams(reportFailure)
  try {
    const config = await Config.load({root, userPlugins: false, devPlugins: false})
    const names = config.commandIDs.map((id) => id.replaceAll(':', ' '))
    checkCommand(argv, names)
    const [first = '', ...rest] = argv
    const hasTopic = names.some((name) => name.startsWith(`${first} `))
    // `run` would take the stray word of "power foo" for part of the command's name.
    if (names.includes(first) && !hasTopic && !rest.includes('--help') && !rest.includes('-h'))
      await config.runCommand(first, rest)
    else await run(argv, config)
  } catch (error) {
    reportFailure(error)
  }
}
