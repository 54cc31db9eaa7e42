import {attempt, UserError} from '../../../core/base/errors.js'
import type {Code, Report} from '../../../core/base/problem.js'
import type {Span} from '../../../core/base/span.js'
import {closest, suggest} from '../../../core/base/suggest.js'
import {quote} from '../../../core/base/words.js'
import type {Expression} from '../../../core/model/expression.js'
import type {CustomOperators} from '../../../core/model/operator.js'
import type {Named, RuntimeName, Settings} from '../../../core/model/project.js'
import {readForm} from '../../languages/rules/parser.js'
import {checkCondition, type Vocabulary} from '../../languages/rules/type-check.js'
import {embedded} from '../../source/embedded.js'
import {entriesOf, field, itemsOf, type Located, scalarOf} from '../../source/located.js'

/** What a reader needs from the files read before its own. */
export interface Reading {
  report: Report
  settings: Settings
  vocabulary: Vocabulary
  operators: CustomOperators
  /** False when the settings do not parse, so that no set or environment can be called unknown. */
  settingsAreKnown: boolean
  /** The salt of a single loose script. */
  salt?: string | undefined
  /** A runtime that replaces every experiment's own. */
  forcedRuntime?: RuntimeName | undefined
}

/** Ties each problem to the entry that it is in, for `lint.CODE.ignore`. */
export function about(subject: string, report: Report): Report {
  return (problem) => report({subject, ...problem})
}

/** Runs a conversion, and reports its failure at the place that it read. */
export function converting<T>(report: Report, code: Code, at: Span, convert: () => T): T | undefined {
  try {
    return convert()
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    report({code, at, message: error.message, hint: error.hint})
    return undefined
  }
}

export function nameOf(node: Located | undefined): Named | undefined {
  const scalar = scalarOf(node)
  return scalar?.text ? {name: scalar.text, at: scalar.at} : undefined
}

export function oneOf<T extends string>(node: Located | undefined, options: readonly T[]): T | undefined {
  return options.find((option) => option === scalarOf(node)?.value)
}

/** The entries of a file that is a list, or a map with the list under one key. */
export function listed(root: Located, key: string): Located[] {
  return itemsOf(root.kind === 'list' ? root : field(root, key))
}

export function labelsOf(node: Located | undefined): Record<string, string> {
  return Object.fromEntries(entriesOf(node).map(({key, value}) => [key, scalarOf(value)?.text ?? '']))
}

export function readCondition(
  node: Located | undefined,
  vocabulary: Vocabulary,
  report: Report,
): Expression | undefined {
  const scalar = scalarOf(node)
  const form = scalar && attempt(report, () => readForm(embedded(scalar)))
  return form && checkCondition(form, vocabulary, report)
}

/** The value under a misspelling of this key. Reading on with it keeps one typo from looking like many mistakes. */
export function misspelt(node: Located, key: string): Located | undefined {
  return entriesOf(node).find((entry) => entry.key !== key && closest(entry.key, [key]))?.value
}

/** Whether the project declares this environment. One that it does not is reported. */
export function checkEnvironment({name, at}: Named, {settings, settingsAreKnown, report}: Reading): boolean {
  if (settings.environments.includes(name)) return true
  const hint = suggest(
    name,
    settings.environments,
    `Declare it in experiment.yaml: environments: [production, ${name}]`,
  )
  if (settingsAreKnown) report({code: 'unknown-name', at, message: `There is no environment ${quote(name)}.`, hint})
  return false
}
