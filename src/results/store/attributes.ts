// What an exposure says about its user, kept as JSON: {"name": ["text", the text as a number or null]}. Stores hold this form.
import {parseNumber} from '../../core/base/written.js'

const MOST_ATTRIBUTES = 40
const LONGEST_TEXT = 200
const MOST_CHARACTERS = 2000

export type Attribute = [name: string, text: string]

/** `user_plan`, `user-plan` and `User Plan` are one name. Stores keep these, so this may never change. */
export const attributeKey = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '')

const fits = (text: string): boolean =>
  text !== '' && text.length <= LONGEST_TEXT && !text.includes('\0') && text.isWellFormed()

function numberIn(text: string): number | null {
  if (/^(?:true|false)$/i.test(text)) return Number(/^t/i.test(text))
  // This may be a thousand or one, and `parseNumber` would throw.
  if (/,\d{3}$/.test(text)) return null
  const number = parseNumber(text) ?? Infinity
  // Within these, its square is a double too.
  return number === 0 || (Math.abs(number) >= 1e-100 && Math.abs(number) <= 1e100) ? number : null
}

/** The first attributes that fit the limits. */
export function attributesJson(attributes: readonly Attribute[] = []): string | null {
  const kept = new Map<string, [string, number | null]>()
  let room = MOST_CHARACTERS
  for (const [name, text] of attributes) {
    if (kept.size === MOST_ATTRIBUTES) break
    const key = attributeKey(name)
    if (!fits(key) || !fits(text) || kept.has(key) || key.length + text.length > room) continue
    room -= key.length + text.length
    kept.set(key, [text, numberIn(text)])
  }
  return kept.size === 0 ? null : JSON.stringify(Object.fromEntries(kept))
}
