const VERSION = /^v?(\d{1,20}(?:\.\d{1,20}){0,20})(?:-([\w-]+(?:\.[\w-]+)*))?(?:\+[\w.-]+)?$/

const PRE_RELEASE = '!'
const RELEASE = '#'

/** Digits behind their count, so that longer numbers sort later. */
function sortable(digits: string): string {
  const trimmed = digits.replace(/^0+(?=\d)/, '')
  return String.fromCharCode(0x40 + trimmed.length) + trimmed
}

/**
 * Text that orders as the version does: 4.10 after 4.9, 4.9 equal to 4.9.0, and 5.0-beta before 5.0
 * (as in Semantic Versioning). Undefined if this is not a version.
 */
export function versionKey(text: string): string | undefined {
  const match = VERSION.exec(text)
  if (!match) return undefined
  const core = match[1]!
    .split('.')
    .map(sortable)
    .join('')
    .replace(/(?:A0)+$/, '')
  if (match[2] === undefined) return core + RELEASE
  const parts = match[2].split('.').map((part) => (/^\d+$/.test(part) ? `0${sortable(part)} ` : `1${part} `))
  return core + PRE_RELEASE + parts.join('')
}

/** The plainest spelling of the version that has this key, or of a release just above it. */
export function versionOfKey(key: string): string {
  const [, core = '', preRelease] = /^([^!#]*)(?:!(.*))?/s.exec(key)!
  const numbers = core.match(/\d+/g) ?? ['0']
  const parts = preRelease?.match(/[^ \0]+/g)?.map((part) => part.slice(part.startsWith('0') ? 2 : 1))
  return numbers.join('.') + (parts ? `-${parts.join('.')}` : '')
}
