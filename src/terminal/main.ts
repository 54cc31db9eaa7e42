import {readdirSync} from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import {settings} from '@oclif/core/settings'
import {UserError} from '../core/base/errors.js'
import {suggest} from '../core/base/suggest.js'
import {quote} from '../core/base/words.js'
import {WIDTH} from '../views/layout/text.js'
import type {BaseCommand} from './command.js'
import {reportFailure} from './failure.js'
import {guardStreams} from './output.js'

const FROM_PLUGINS = ['help', 'autocomplete']

/** The bundle of each command, by its name as it is typed: `lint`, or `token sign`. */
function bundlesIn(folder: string): Map<string, string> {
  const files = readdirSync(folder, {recursive: true, encoding: 'utf8'}).filter((file) => file.endsWith('.cjs'))
  return new Map(files.map((file) => [file.replace(/\.cjs$/, '').replaceAll(path.sep, ' '), path.join(folder, file)]))
}

function checkCommand([first, second]: string[], names: string[]): void {
  if (first === undefined || first.startsWith('-')) return
  const known = [...names, ...FROM_PLUGINS].map((name) => name.split(' ')[0]!)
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
  settings.columns = Math.min(process.stdout.columns || WIDTH, WIDTH)
  guardStreams(reportFailure)
  try {
    const bundles = bundlesIn(path.join(root, 'dist', 'cli', 'commands'))
    checkCommand(argv, [...bundles.keys()])
    const words = bundles.has(argv.slice(0, 2).join(' ')) ? 2 : 1
    const bundle = bundles.get(argv.slice(0, words).join(' '))
    if (bundle === undefined || argv.includes('--help') || argv.includes('-h')) {
      const {run} = await import('@oclif/core/run')
      await run(argv, {root, userPlugins: false, devPlugins: false})
    } else {
      const {default: command} = createRequire(import.meta.url)(bundle) as {default: typeof BaseCommand}
      await command.runAlone(argv.slice(words), root)
    }
  } catch (error) {
    reportFailure(error)
  }
}
