// Tells a slip of the keyboard from a different name.
import {foldName} from '../../../core/base/columns.js'
import {distance} from '../../../core/base/suggest.js'

/** `oldCheckout-2` gives old, checkout and 2. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase()
  return spaced.match(/\d+|[a-z\u0080-\uffff]+/g) ?? []
}

/** The name without the digits and single letters that number it. */
export function stemOf(name: string): string {
  return wordsOf(name)
    .filter((word) => !/^(?:\d+|[a-z])$/.test(word))
    .join(' ')
}

/** Unlike `wordsOf`, it keeps signs, since in a value they have a meaning: `pro+` is not `pro`. */
function piecesOf(text: string): string[] {
  return text
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)/g, ' ')
    .toLowerCase()
    .split(/[\s_./-]+/)
    .filter(Boolean)
}

/** Without case, accents, quotes and separators. Two numbers stay apart, so that 1.10 is not 11.0. */
export function folded(text: string): string {
  const plain = text.normalize('NFD').replace(/[\u0300-\u036f\u200b'"‘’“”]/g, '')
  return piecesOf(plain)
    .join(' ')
    .replace(/(?<!\d) | (?!\d)/g, '')
}

/** The shorter a word is, the more of its neighbours are words too: web and mweb, test and text. */
function isSlipInWord(written: string, meant: string): boolean {
  if (meant.length < 3 || /\d/.test(written + meant) || distance(written, meant) !== 1) return false
  const letters = (word: string): string => word.split('').sort().join('')
  const undoubled = (word: string): string => word.replace(/(.)\1/g, '$1')
  if (letters(written) === letters(meant) || undoubled(written) === undoubled(meant)) return true
  if (written.length < meant.length) return meant.length > 4 || (meant.length === 4 && !meant.endsWith(written))
  return meant.length > 4 && written[0] === meant[0]
}

/** One letter is wrong in one word. A code (`CH`, `pt-AO`, `AUD`) or a counter (`tier-2`, `plan-b`) never is. */
export function isMisspeltValue(written: string, meant: string): boolean {
  if (Math.abs(written.length - meant.length) > 1 || written.length > 100 || /^[A-Z]{1,4}$/.test(meant)) return false
  const [ours, theirs] = [piecesOf(written), piecesOf(meant)]
  if (ours.length !== theirs.length) return false
  const differing = ours.flatMap((word, i) => (word === theirs[i] ? [] : i))
  return differing.length === 1 && isSlipInWord(ours[differing[0]!]!, theirs[differing[0]!]!)
}

/** Whether two params look like one, spelt in two ways. `slot1` and `slot2` do not. */
export function isRespelling(a: string, b: string): boolean {
  if (a === b) return false
  const [first, second] = [wordsOf(a).join(''), wordsOf(b).join('')]
  if (first === second) return first !== ''
  if (Math.abs(first.length - second.length) > 1 || Math.max(first.length, second.length) < 5) return false
  return distance(first, second) === 1 && stemOf(a) !== stemOf(b)
}

/** Stricter, since an input may be any name, and short or numbered ones lie close by chance: `page` and `age`. */
export function isMisspeltInput(written: string, meant: string): boolean {
  const [a, b] = [foldName(written), foldName(meant)]
  if (a === b) return true
  const [shorter, longer] = [Math.min(a.length, b.length), Math.max(a.length, b.length)]
  if (longer - shorter > 1 || longer > 100 || a.replace(/\d/g, '') === b.replace(/\d/g, '')) return false
  if (distance(a, b) !== 1) return false
  if ([...a].sort().join() === [...b].sort().join()) return shorter >= 3
  // One letter makes another short word: `user_ip` and `user_id`, `api_version` and `app_version`.
  const changed = wordsOf(written).find((word) => !b.includes(word))
  if (a.length === b.length && changed !== undefined && changed.length <= 3) return false
  return a[0] === b[0] && shorter >= (a.length === b.length ? 5 : 4)
}
