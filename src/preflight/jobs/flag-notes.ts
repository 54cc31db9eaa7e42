import {groupBy} from '../../core/base/collections.js'
import {formatCount, listOf, quote} from '../../core/base/words.js'
import type {Flag} from '../../core/model/flag.js'
import {assumedVersions} from '../assign/input-notes.js'

const MOST_NAMED = 5

function someOf(flags: Flag[]): string {
  const names = [...new Set(flags.map(({name}) => quote(name)))]
  const more = names.length > MOST_NAMED ? [`${formatCount(names.length - MOST_NAMED)} more`] : []
  return listOf([...names.slice(0, MOST_NAMED), ...more])
}

/** The versions that were assumed, and what the files leave to something outside them. */
export function flagNotes(flags: Flag[]): string[] {
  const caveats = flags.flatMap((flag) => flag.caveats.map((text) => ({text, flag})))
  return [
    ...assumedVersions({flags}),
    ...[...groupBy(caveats, ({text}) => text)].map(([text, own]) => `${someOf(own.map(({flag}) => flag))}: ${text}`),
  ]
}
