/** A user's text in a message: quoted, and cut short if it would swamp the line. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text)
}

export function formatCount(count: number): string {
  // Intl would cost tens of milliseconds of start-up.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : nouns}`
}

/** A share as a percentage, with more decimals where it would otherwise read as zero. */
export function formatPercent(share: number, decimals = 1): string {
  const percent = share * 100
  const tiny = percent !== 0 && Math.abs(percent) < 10 ** -decimals
  return `${tiny ? Number(percent.toPrecision(1)) : percent.toFixed(decimals)}%`
}

export function formatP(p: number): string {
  return p < 0.0001 ? '<0.0001' : p.toFixed(p < 0.01 ? 4 : 2)
}

/** `a, b and c`; a long list is cut short. */
export function listOf(items: readonly string[], conjunction = 'and'): string {
  const shown = items.length > 12 ? [...items.slice(0, 10), `${items.length - 10} more`] : items
  if (shown.length < 2) return shown.join('')
  return `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`
}

/** A user's text as one word of a command that they may paste. */
export function forShell(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}

/** Writes out characters that a terminal would obey, or that would reorder the line. */
export function escapeControls(text: string): string {
  // Compiling a Unicode class takes milliseconds, and most text has no need of it.
  if (/^[ -~]*$/.test(text)) return text
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n'
      ? '\\n'
      : character === '\t'
        ? '\\t'
        : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
