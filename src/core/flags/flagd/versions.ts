import type {Json} from '../../base/json-value.js'
import type {FlagLibraries} from '../runtime.js'

type Test = (order: number, a: string[], b: string[]) => boolean

export const VERSION_TESTS = new Map<Json, Test>([
  ['=', (order) => order === 0],
  ['!=', (order) => order !== 0],
  ['<', (order) => order < 0],
  ['<=', (order) => order <= 0],
  ['>', (order) => order > 0],
  ['>=', (order) => order >= 0],
  ['^', (_, a, b) => a[0] === b[0]],
  ['~', (_, a, b) => a[0] === b[0] && a[1] === b[1]],
])

/** Spells `v1` and `1.2` in full. Whether the rest is a version is left to the library. */
export function fullVersion(value: Json | undefined): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined
  const text = String(value).replace(/^v/i, '')
  if (/^\d+$/.test(text)) return `${text}.0.0`
  if (/^\d+\.\d+$/.test(text)) return `${text}.0`
  return /^\d\S*$/.test(text) ? text : undefined
}

export function testVersions(args: Json[], libraries: FlagLibraries): boolean | null {
  const [a, test, b] = [fullVersion(args[0]), VERSION_TESTS.get(args[1] ?? null), fullVersion(args[2])]
  if (args.length !== 3 || !a || !test || !b) return null
  const order = libraries.compareVersions(a, b)
  return order === undefined ? null : test(order, a.split('.'), b.split('.'))
}
