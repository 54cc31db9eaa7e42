import {expect, it} from 'vitest'
import {flagLibraries} from '../../../src/project/flag-libraries.js'

const PATTERNS = String.raw`^a.b$ \s ^\S+$ [\s,] ^[^\S]$ \Aa\z \p{L} [[:alpha:]] ^[^]$ a[] \u00e9 \cJ [\b] \Qa.\E (?<n>a)b a\/b [.] ^a{,2}$ \bb \x41 É [\[] [a[^]`
const TEXTS = [
  'a',
  'ab',
  'a\rb',
  'a.b',
  'a/b',
  '\u00a0',
  '\v',
  'Aaz',
  'p{L}',
  'a]',
  '\n',
  'é',
  '\b',
  'QaxE',
  'a{,2}',
  '[',
  '^',
]

it.each(PATTERNS.split(' '))('matches %s as JavaScript does', (pattern) => {
  for (const flags of ['', 'i']) {
    const native = new RegExp(pattern, flags)
    expect(TEXTS.filter(flagLibraries.regex(pattern, flags === 'i')!)).toEqual(
      TEXTS.filter((text) => native.test(text)),
    )
  }
})

it.each(['a(?=b)', '(?<!a)b', '(a)\\1', '(?<n>a)\\k<n>', '\\ud83d'])('declines %s', (pattern) => {
  expect(flagLibraries.regex(pattern, false)).toBeUndefined()
})
