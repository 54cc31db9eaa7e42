import {groupBy} from '../../../../core/base/collections.js'
import type {Problem} from '../../../../core/base/problem.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {Check} from '../../../../project/soundness/check.js'
import {folded, isMisspeltValue} from '../spelling.js'
import {type Comparison, comparisonsIn, ORDERINGS} from './targeting.js'

/** The declared values that some text seems to be meant for, and what to write instead. */
interface Guess {
  meant: string[]
  hint: string
}

const PARTS = new Map<string, (value: string, part: string) => boolean>([
  ['starts-with', (value, part) => value.startsWith(part)],
  ['ends-with', (value, part) => value.endsWith(part)],
  ['contains', (value, part) => value.includes(part)],
])

/** Among countries' two-letter codes: `USA`, or `Germany`. */
function countryCodeFor(text: string, declared: string[]): string | undefined {
  if (text.length < 3 || !declared.every((value) => /^[A-Z]{2}$/.test(value))) return undefined
  const names = new Intl.DisplayNames('en', {type: 'region'})
  return declared.find(
    (code) => (text.length === 3 && text.startsWith(code)) || folded(names.of(code)!) === folded(text),
  )
}

function respelt(text: string, declared: string[]): string | undefined {
  const spellings = [text, text.replace(/(?<![a-z])uk$/i, 'GB')].map(folded)
  // Iceland is no slip for Ireland.
  const isOtherName = (value: string): boolean =>
    /^[A-Z][a-z]+$/.test(text) &&
    value.length === text.length &&
    text.split('').some((letter) => !value.includes(letter))
  return (
    declared.find((value) => spellings.includes(folded(value))) ??
    declared.find((value) => isMisspeltValue(text, value) && !isOtherName(value)) ??
    countryCodeFor(text, declared)
  )
}

function severalValues({text, attribute, inScript}: Comparison, declared: string[]): Guess | undefined {
  const isListed = /[,;|]/.test(text) && !declared.some((value) => /[,;|]/.test(value))
  const parts = text.split(isListed ? /\s*[,;|]+\s*/ : /\s+or\s+|[\s/]+/).filter(Boolean)
  const known = parts.filter((part) => declared.some((value) => folded(value) === folded(part)))
  if (known.length === 0 || (!isListed && (parts.length < 2 || known.length < parts.length))) return undefined
  const tests = inScript
    ? parts.map((part) => `${attribute} == ${quote(part)}`).join(' || ')
    : `(one-of ${attribute} ${parts.map(quote).join(' ')})`
  return {meant: [], hint: `It is compared as one value. Write each by itself: ${tests}`}
}

function languageAlone({text, attribute, inScript}: Comparison, declared: string[]): Guess | undefined {
  const meant = declared.filter((value) => value.startsWith(text) && /^[-_][A-Z]{2}$/.test(value.slice(text.length)))
  if (meant.length === 0 || !declared.every((value) => /[-_]/.test(value))) return undefined
  const prefix = inScript ? '' : `, or (starts-with ${attribute} ${quote(text)})`
  return {meant, hint: `Write ${listOf(meant.map(quote), 'or')}${prefix}.`}
}

function wildcard({text, attribute, inScript}: Comparison, declared: string[]): Guess | undefined {
  const [, before, part, after] = /^(\.?\*|%)?([^*%]+?)(\.?\*|%)?$/.exec(text) ?? []
  if ((!before && !after) || declared.some((value) => /[*%]/.test(value))) return undefined
  const operator = before && after ? 'contains' : after ? 'starts-with' : 'ends-with'
  if (!declared.some((value) => PARTS.get(operator)!(value, part!))) return undefined
  const test = `(${operator} ${attribute} ${quote(part!)})`
  return {meant: [], hint: `There are no wildcards. Write ${test}${inScript ? ' in "when"' : ''}.`}
}

function guess(comparison: Comparison, declared: string[]): Guess | undefined {
  const {text, operator} = comparison
  if (declared.includes(text) || folded(text) === '') return undefined
  const holds = PARTS.get(operator)
  if (!holds) {
    const meant = respelt(text, declared)
    if (meant !== undefined) return {meant: [meant], hint: `Did you mean ${quote(meant)}?`}
    return severalValues(comparison, declared) ?? languageAlone(comparison, declared) ?? wildcard(comparison, declared)
  }
  if (declared.some((value) => holds(value, text))) return undefined
  const loose = (value: string): string => value.trim().toLowerCase().replaceAll('_', '-')
  const meant = declared.find((value) => holds(loose(value), loose(text)) || isMisspeltValue(text, value))
  return meant === undefined ? undefined : {meant: [meant], hint: `Spell it as it is in ${quote(meant)}.`}
}

/** Text is compared exactly, so a near miss of a declared value matches none of the users whom it is for. */
export const unknownValues: Check = ({project}) => {
  const tests = comparisonsIn(project).filter(({operator}) => !ORDERINGS.includes(operator))
  return [...groupBy(tests, ({attribute}) => attribute)].flatMap(([attribute, comparisons]) => {
    const {type, choices} = project.settings.attributes.get(attribute) ?? {}
    if (type !== 'string' || !choices) return []
    const declared = choices.map(({value}) => String(value))
    const byOwner = groupBy(comparisons, ({owner}) => owner)
    const guesses = new Map<string, Guess | undefined>()
    return comparisons.flatMap((comparison): Problem[] => {
      const {owner, operator, inScript, text, at} = comparison
      const key = `${inScript} ${operator} ${text}`
      if (!guesses.has(key)) guesses.set(key, guess(comparison, declared))
      const found = guesses.get(key)
      // Whoever writes both spellings means to catch both.
      if (!found || byOwner.get(owner)!.some((other) => found.meant.includes(other.text))) return []
      const message = `${quote(text)} matches no declared value of ${attribute}, so the users whom it is meant for are treated like any others here.`
      const hint = `${found.hint}${found.meant.length > 0 ? ' If users do send it, add it to "values".' : ''}`
      return [{code: 'unknown-value', at, message, hint, subject: owner.name}]
    })
  })
}
