import {asText, Decimal, isValueMap, Id, type Value} from './values.js'

/** A float as Python's `repr` writes it: `1.0`, `1e-07`, `1e+16`. */
export function pythonFloat(number: number): string {
  const size = Math.abs(number)
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return number.toExponential().replace(/e([+-])(\d)$/, 'e$10$2')
  if (Object.is(number, -0)) return '-0.0'
  return Number.isInteger(number) ? `${number}.0` : String(number)
}

const ESCAPES: Record<string, string> = {'\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t'}

function repr(value: Value): string {
  const text = asText(value)
  if (text === undefined) return pythonText(value)
  const escaped = text.replace(/[\\\n\r\t]/g, (character) => ESCAPES[character]!)
  return text.includes("'") && !text.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`
}

/** A value as Python's `str` writes it, which is how the reference spells a unit. */
export function pythonText(value: Value): string {
  if (value instanceof Id) return value.text
  if (value === null) return 'None'
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (value instanceof Decimal) return value.written ?? pythonFloat(value.number)
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'number')
    return Number.isInteger(value) && Math.abs(value) < 1e21 ? String(value) : pythonFloat(value)
  if (Array.isArray(value)) return `[${value.map(repr).join(', ')}]`
  if (!isValueMap(value)) return asText(value)!
  const entries = Object.entries(value).map(([key, item]) => `${repr(key)}: ${repr(item)}`)
  return `{${entries.join(', ')}}`
}
