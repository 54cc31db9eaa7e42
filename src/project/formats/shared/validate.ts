import type * as z from 'zod/mini'
import type {Report} from '../../../core/base/problem.js'
import type {Span} from '../../../core/base/span.js'
import {closest, suggest} from '../../../core/base/suggest.js'
import {listOf, quote} from '../../../core/base/words.js'
import {field, itemsOf, type Located, toJson} from '../../source/located.js'

type Issue = z.core.$ZodIssue
type Path = PropertyKey[]

const SHAPES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map',
  record: 'a map',
}

function follow(root: Located, path: Path): Located | undefined {
  let node: Located | undefined = root
  for (const step of path) node = typeof step === 'number' ? itemsOf(node)[step] : field(node, String(step))
  return node
}

/** The keys that the schema allows at this path, through unions and wrappers. */
function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  const {def} = (schema as z.core.$ZodTypes)._zod
  const [step, ...rest] = path
  if (def.type === 'union') return def.options.flatMap((option) => keysAt(option, path))
  if (def.type === 'optional' || def.type === 'nullable') return keysAt(def.innerType, path)
  if (def.type === 'array') return typeof step === 'number' ? keysAt(def.element, rest) : []
  if (def.type === 'record') return step === undefined ? [] : keysAt(def.valueType, rest)
  if (def.type !== 'object') return []
  if (step === undefined) return Object.keys(def.shape).filter((key) => key !== '$schema')
  return Object.hasOwn(def.shape, step) ? keysAt(def.shape[step as string]!, rest) : []
}

/** What the value should have been, if the issue is that it is another kind of thing altogether. */
function wantedShapes(issue: Issue, node: Located | undefined): string[] {
  if (issue.path.length > 0) return []
  if (issue.code === 'invalid_type') return [SHAPES[issue.expected] ?? issue.expected]
  if (issue.code === 'invalid_value' && node?.kind !== 'scalar')
    return issue.values.map((value) => quote(String(value)))
  if (issue.code !== 'invalid_union') return []
  const options = issue.errors.map(([first]) => wantedShapes(first!, node))
  return options.every((shapes) => shapes.length > 0) ? options.flat() : []
}

/** Replaces each failed union by the issues of the option that the user evidently meant. */
function flatten(issues: Issue[], root: Located, base: Path): Issue[] {
  return issues.flatMap((issue) => {
    const path = [...base, ...issue.path]
    if (issue.code !== 'invalid_union') return [{...issue, path}]
    const node = follow(root, path)
    const weight = (option: Issue[]): number =>
      option.reduce((sum, part) => sum + ('keys' in part ? part.keys.length : part.path.length === 1 ? 1 : 0), 0)
    const [meant] = issue.errors
      .filter(([first]) => wantedShapes(first!, node).length === 0)
      .sort((a, b) => weight(a) - weight(b))
    return meant ? flatten(meant, root, path) : [{...issue, path}]
  })
}

function describe(node: Located): string {
  if (node.kind !== 'scalar') return node.kind === 'map' ? 'a map' : 'a list'
  return node.value === null ? 'empty' : typeof node.value === 'string' ? quote(node.text) : node.text
}

const HASH_HINT = 'In YAML, "#" starts a comment, so put quotes around a value such as "#00ff00".'

export function emptyValueHint({at}: Located): string | undefined {
  return /^[ \t]*#\S/.test(at.file.text.slice(at.end, at.end + 80)) ? HASH_HINT : undefined
}

/** A whole map or list is marked by its first line only. */
export function headOf({at}: Located): Span {
  const lineEnd = at.file.text.indexOf('\n', at.start)
  return lineEnd >= 0 && lineEnd < at.end ? {...at, end: lineEnd} : at
}

function reportValue(issue: Issue, node: Located, report: Report): void {
  const key = issue.path.at(-1)
  const what = typeof key === 'string' ? quote(key) : key === undefined ? 'The file' : 'This item'
  const at = headOf(node)
  if (issue.code === 'invalid_value') {
    const hint = suggest(node.kind === 'scalar' ? node.text : '', issue.values.map(String))
    return report({code: 'schema', at, message: `${what} cannot be ${describe(node)}.`, hint})
  }
  const found = issue.path.includes('api_keys') ? 'something else' : describe(node)
  const shapes = [...new Set(wantedShapes({...issue, path: []}, node))]
  const plain = shapes.includes('text') ? shapes.filter((shape) => !/number|true/.test(shape)) : shapes
  const otherwise =
    'origin' in issue && ['string', 'array'].includes(issue.origin) ? 'cannot be empty' : 'is out of range'
  const message = plain.length > 0 ? `must be ${listOf(plain, 'or')}, but is ${found}` : otherwise
  report({code: 'schema', at, message: `${what} ${message}.`, hint: emptyValueHint(node)})
}

/**
 * Reports each place where the file departs from the schema, once. Gives the keys that were probably
 * meant by misspelt ones, so that their absence is not reported again.
 */
export function validate(root: Located, schema: z.ZodMiniType, report: Report): MeantKeys {
  const issues = flatten(schema.safeParse(toJson(root)).error?.issues ?? [], root, [])
  const meant: MeantKeys = new Map()
  for (const issue of issues) {
    const node = follow(root, issue.path)
    if (issue.code !== 'unrecognized_keys' || node?.kind !== 'map') continue
    const allowed = [...new Set(keysAt(schema, issue.path))].filter((key) => !node.entries.has(key))
    meant.set(
      node,
      issue.keys.flatMap((key) => closest(key, allowed) ?? []),
    )
    for (const key of issue.keys) {
      const hint = suggest(key, allowed, 'Remove it.')
      report({
        code: 'schema',
        at: node.entries.get(key)!.keyAt,
        message: `The key ${quote(key)} is not known here.`,
        hint,
      })
    }
  }
  const missing = new Map<Located, string[]>()
  for (const issue of issues.filter(({code}) => code !== 'unrecognized_keys')) {
    const node = follow(root, issue.path)
    const [parent, key] = [follow(root, issue.path.slice(0, -1))!, String(issue.path.at(-1))]
    if (node) reportValue(issue, node, report)
    else if (!meant.get(parent)?.includes(key)) missing.set(parent, [...(missing.get(parent) ?? []), quote(key)])
  }
  for (const [parent, keys] of missing) {
    const message = keys.length > 1 ? `The keys ${listOf(keys)} are missing.` : `The key ${keys[0]} is missing.`
    report({code: 'schema', at: headOf(parent), message})
  }
  return meant
}

export type MeantKeys = Map<Located, string[]>
