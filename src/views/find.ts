import {escapeControls, forShell, quote} from '../core/base/words.js'
import type {Finding, FoundUser} from '../preflight/find/find.js'
import {style} from './layout/style.js'
import {paragraph, widthOf} from './layout/text.js'

/** The user's context, as the `name=value` pairs that `--set` takes. */
export function contextPairs({context, quoted}: FoundUser): string[] {
  return Object.entries(context).map(
    ([name, value]) =>
      `${name}=${typeof value === 'string' && !quoted?.includes(name) ? value : JSON.stringify(value)}`,
  )
}

function flagsOf(found: FoundUser): string {
  const {user, forced} = found
  const pairs = contextPairs(found).map((pair) => `--set ${forShell(pair)}`)
  return escapeControls([`--user ${forShell(user)}`, ...pairs].join(' ')) + (forced ? style.dim('  # forced') : '')
}

/** A line for each user, with the flags that `assign` takes. They are never wrapped, so that they can be pasted. */
export function findingView({found, unreached}: Finding, name: string): string {
  const labels = found.map(({variant}) => escapeControls(variant || name))
  const width = labels.reduce((most, label) => Math.max(most, widthOf(label)), 0)
  return [
    ...found.map((user, i) => `${labels[i]}${' '.repeat(width - widthOf(labels[i]!))}  ${flagsOf(user)}\n`),
    ...unreached.map(({variant, reason}) => paragraph(`Found no user for ${quote(variant || name)}. ${reason}`)),
  ].join('')
}
