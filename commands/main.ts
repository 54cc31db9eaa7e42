import {readFileSync} from 'node:fs'
import path from 'node:path'
// The entry point of @oclif/core would load all of it.
import type {Command} from '@oclif/core/command'
import {Plugin} from '@oclif/core/config'
import type {PJSON} from '@oclif/core/interfaces'
import {settings} from '@oclif/core/settings'
import {UserError} from '../src/core/base/errors.js'
import {own} from '../src/core/base/json-value.js'
import {suggest} from '../src/core/base/suggest.js'
import {quote} from '../src/core/base/words.js'
import {reportFailure} from '../src/terminal/failure.js'
import {guardStreams} from '../src/terminal/output.js'
import {WIDTH} from '../src/views/layout/text.js'
import {COMMANDS} from './index.js'

export {COMMANDS}

const FROM_PLUGINS = ['help', 'autocomplete']

function checkCommand([first, second]: string[]): void {
  if (first === undefined || first.startsWith('-')) return
  const ids = [...Object.keys(COMMANDS), ...FROM_PLUGINS]
  const known = ids.map((id) => id.split(':')[0]!)
  const word = first.split(':')[0]!
  if (!known.includes(word)) throw new UserError(`There is no command ${quote(first)}.`, suggest(word, new Set(known)))
  const below = ids.filter((id) => id.startsWith(`${first}:`)).map((id) => id.replace(':', ' '))
  if (below.length === 0 || second === undefined || second.startsWith('-') || below.includes(`${first} ${second}`))
    return
  throw new UserError(`There is no command ${quote(`${first} ${second}`)}.`, suggest(`${first} ${second}`, below))
}

/** `root` is the package's folder. */
export async function main(argv: string[], root: string): Promise<void> {
  guardStreams(reportFailure)
  settings.enableAutoTranspile = false
  settings.columns = Math.min(process.stdout.columns || WIDTH, WIDTH)
  try {
    checkCommand(argv)
    const [id = '', ...rest] = argv
    const command =
      rest.includes('--help') || rest.includes('-h') ? undefined : own(COMMANDS as Record<string, Command.Class>, id)
    if (!command) {
      const {run} = await import('@oclif/core/run')
      return void (await run(argv, {root, userPlugins: false, devPlugins: false}))
    }
    // The lists of plugins and commands only matter for help and completion, and making them costs start-up time.
    const pjson = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8')) as PJSON
    const bare = new Plugin({
      root,
      isRoot: true,
      pjson: {...pjson, oclif: {bin: pjson.oclif.bin}},
      ignoreManifest: true,
    })
    await bare.load()
    await command.run(rest, {root, plugins: new Map([[bare.name, bare]])})
  } catch (error) {
    reportFailure(error)
  }
}
