// Tells a slip of the keyboard from a different name.
import {distance} from '../../../../core/base/suggest.js'

/** `LisbonChat-2` gives lisbon, chat and 2. */
export function wordsOf(text: string): string[] {
  return text
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)/g, ' ')
    .toLowerCase()
    .split(/[\s_./-]+/)
    .filter(Boolean)
}

/** Without case, accents, quotes and separators. Two numbers stay apart, so that 1.10 is not 11.0. */
export function folded(text: string): string {
  const plain = text.normalize('NFD').replace(/[\u0300-\u036f\u200b'"‘’“”]/g, '')
  return wordsOf(plain)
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
export function isSlip(written: string, meant: string): boolean {
  if (Math.abs(written.length - meant.length) > 1 || written.length > 100 || /^[A-Z]{1,4}$/.test(meant)) return false
  const [ours, theirs] = [wordsOf(written), wordsOf(meant)]
  if (ours.length !== theirs.length) return false
  const differing = ours.flatMap((word, i) => (word === theirs[i] ? [] : i))
  return differing.length === 1 && isSlipInWord(ours[differing[0]!]!, theirs[differing[0]!]!)
}
