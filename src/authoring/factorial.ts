import {SourceError, UserError} from '../core/base/errors.js'
import {canonicalJson, type Json} from '../core/base/json-value.js'
import {type Problem, stopsEvaluation} from '../core/base/problem.js'
import {type Span, startOf} from '../core/base/span.js'
import {quote} from '../core/base/words.js'
import {guessScalar} from '../core/base/written.js'
import type {Factor} from '../core/model/project.js'
import {factorialScript} from '../core/planout/lowering.js'
import {readSource} from '../project/disk/files.js'
import {checkCellCount} from '../project/formats/shared/designs.js'
import {emptyValueHint, headOf} from '../project/formats/shared/validate.js'
import {readLevels} from '../project/formats/shared/values.js'
import {toCompiled} from '../project/languages/planout/compiled.js'
import {printScript} from '../project/languages/planout/printer.js'
import {parseDocument} from '../project/source/document.js'
import {entriesOf, field, itemsOf} from '../project/source/located.js'
import {inlineYaml} from './yaml-text.js'

type Format = 'json' | 'planout' | 'yaml'

/** Factors that were typed are in no file, and their errors have no position. */
const TYPED: Span = startOf({path: '', text: ''})

function flawIn({name, levels}: Pick<Factor, 'name' | 'levels'>): {message: string; level?: number} | undefined {
  const keys = levels.map(canonicalJson)
  const empty = levels.findIndex((level) => level === null || level === '')
  const seen = new Set<string>()
  const repeated = keys.findIndex((key) => seen.size === seen.add(key).size)
  if (name === '') return {message: 'A factor has no name.'}
  if (levels.length === 0) return {message: `The factor ${quote(name)} has no levels.`}
  if (empty >= 0) return {message: `A level of ${quote(name)} is empty.`, level: empty}
  return repeated < 0
    ? undefined
    : {
        message: `The level ${keys[repeated]} of ${quote(name)} is repeated, which would double its share.`,
        level: repeated,
      }
}

/** Levels with commas between. One that is valid JSON for a number or a boolean is that. */
export function typedFactor(name: string, levels: string): Factor {
  const factor = {
    name: name.trim(),
    at: TYPED,
    levels: levels.trim() === '' ? [] : levels.split(',').map((level) => guessScalar(level.trim())),
  }
  const flaw = flawIn(factor)
  if (flaw) throw new UserError(flaw.message)
  return factor
}

/** A file that maps each factor to its levels, or an experiment file with `factors`. */
export async function readFactors(path: string): Promise<Factor[]> {
  const problems: Problem[] = []
  const report = (problem: Problem): void => void (stopsEvaluation(problem) && problems.push(problem))
  const document = parseDocument(await readSource(path), report)
  const nested = field(document, 'factors')
  const root = nested?.kind === 'map' ? nested : document
  if (entriesOf(root).length === 0)
    report({
      code: 'schema',
      at: headOf(root),
      message: 'Expected a map from each factor to its levels.',
      hint: 'For example: color: [red, blue]',
    })
  const factors = entriesOf(root).map(({key, keyAt, value}): Factor => {
    const before = problems.length
    const factor = {name: key, at: keyAt, levels: readLevels(key, value, report)}
    const flaw = problems.length > before ? undefined : flawIn(factor)
    const culprit = itemsOf(value)[flaw?.level ?? -1] ?? value
    const hint = emptyValueHint(culprit) ?? (value.kind === 'list' ? undefined : 'Write its levels as a list: [a, b].')
    if (flaw) report({code: 'schema', at: headOf(culprit), message: flaw.message, hint})
    return factor
  })
  if (problems.length > 0) throw new SourceError(problems)
  return factors
}

function placeless<T>(run: () => T): T {
  try {
    return run()
  } catch (error) {
    const [problem] = error instanceof SourceError ? error.problems : []
    throw problem?.at.file === TYPED.file ? new UserError(problem.message, problem.hint) : error
  }
}

/** A full factorial as PlanOut JSON, PlanOut source, or an experiment file. */
export function formatFactorial(factors: Factor[], unit: string, format: Format): string {
  const repeated = factors.find(({name}, i) => factors.findIndex((other) => other.name === name) < i)
  if (repeated) throw new UserError(`The factor ${quote(repeated.name)} is given twice.`)
  const reserved = factors.find(({name}) => name === unit || name === 'experiment_salt')
  if (reserved)
    throw new UserError(`A factor cannot be named ${quote(reserved.name)}: it would change what later factors hash.`)
  if (unit === '') throw new UserError('The unit needs a name.')
  return placeless(() => {
    checkCellCount(factors, TYPED, (problem) => {
      throw new SourceError([problem])
    })
    const script = factorialScript(factors, unit, TYPED)
    if (format === 'planout') return printScript(script)
    if (format === 'json') return `${JSON.stringify(toCompiled(script), null, 2)}\n`
    const lines = factors.map(({name, levels}) => `  ${inlineYaml(name)}: ${inlineYaml(levels)}\n`)
    return `status: draft\nunit: ${inlineYaml(unit)}\nfactors:\n${lines.join('')}`
  })
}

export function cellCount(factors: Factor[]): number {
  return factors.reduce((cells, {levels}) => cells * levels.length, 1)
}

/** The cell at this place in the table, where the last factor varies fastest. */
export function cellAt(factors: Factor[], index: number): Json[] {
  return factors.map(({levels}, i) => levels[Math.floor(index / cellCount(factors.slice(i + 1))) % levels.length]!)
}
