// RE2 accepts most JavaScript patterns, and reads some of them differently. This respells those.

const SPACES = String.raw`\t-\r \xa0\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`
const NOT_SPACES = String.raw`\x00-\x08\x0e-\x1f!-\x9f\xa1-\x{167f}\x{1681}-\x{1fff}\x{200b}-\x{2027}\x{202a}-\x{202e}\x{2030}-\x{205e}\x{2060}-\x{2fff}\x{3001}-\x{fefe}\x{ff00}-\x{10ffff}`
const EVERYTHING = String.raw`\x00-\x{10ffff}`
const TOKEN = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[^])|\[\^?|\(\?<(?![=!])|[^]/g

function byCode(code: number): string {
  return `\\x{${code.toString(16)}}`
}

function respellEscape(token: string, inClass: boolean): string {
  const letter = token[1]!
  if (token.length > 2) return byCode(letter === 'c' ? token.charCodeAt(2) % 32 : parseInt(token.slice(2), 16))
  if (letter === 's' || letter === 'S') {
    const members = letter === 's' ? SPACES : NOT_SPACES
    return inClass ? members : `[${members}]`
  }
  if (inClass && letter === 'b') return byCode(8)
  // Without the u flag, JavaScript reads any other escape as the character itself: \A, \z and \p too.
  return 'dDwWbBfnrtv0'.includes(letter) ? token : byCode(letter.charCodeAt(0))
}

/** Undefined for a pattern with a backreference or half of a surrogate pair, which RE2 would misread. */
export function toRe2(pattern: string): string | undefined {
  const parts: string[] = []
  let inClass = false
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (/^\\(?:[1-9kc]|u[dD][89a-fA-F]..|[\ud800-\udfff])$/.test(token)) return undefined
    if (token.length > 1 && token.startsWith('\\')) {
      parts.push(respellEscape(token, inClass))
    } else if (!inClass) {
      inClass = token.startsWith('[')
      parts.push(token === '.' ? String.raw`[^\n\r\x{2028}\x{2029}]` : token === '(?<' ? '(?P<' : token)
    } else if (token === ']') {
      const last = parts.at(-1)
      if (last === '[' || last === '[^') parts[parts.length - 1] = `${last === '[' ? '[^' : '['}${EVERYTHING}`
      parts.push(token)
      inClass = false
    } else {
      parts.push(token.replace('[', '\\['))
    }
  }
  return parts.join('')
}
