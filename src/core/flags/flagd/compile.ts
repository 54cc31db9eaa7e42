// JsonLogic to closures.
import {isMap, type Json, own} from '../../base/json-value.js'
import {quote} from '../../base/words.js'
import {fail, isTrue, toList, toNumber, toText} from './coercions.js'
import {type Compilation, compileFractional} from './fractional.js'
import {BUILT_IN, type Call, type Compiled, constantOf, type Logic, pathOf} from './logic.js'
import {itemsIn, LOOPS, OPERATORS} from './operators.js'

/** What `var` reads from: the user, or the item of a loop. */
type Data = (path: string) => Compiled
type Form = (call: Call, data: Data, compilation: Compilation) => Compiled

const partsOf = (path: string): string[] => path.split('.').filter((part) => part !== '')

function descend(start: Json | undefined, parts: string[]): Json {
  let value = start
  for (const part of parts) value = isMap(value) ? own(value, part) : Array.isArray(value) ? value[Number(part)] : null
  return value ?? null
}

function userData({flagKey, scope}: Compilation): Data {
  const builtIn = {flagKey, timestamp: Math.floor(scope.now / 1000)}
  return (path) => {
    const [name, ...rest] = partsOf(path)
    if (name === undefined) return () => ({[BUILT_IN]: builtIn})
    const read = name === BUILT_IN ? () => builtIn : scope.attribute(name)
    return (row) => descend(read(row), rest)
  }
}

/** Where `outer` is given, Go looks there first, and at the item only for what it does not find. */
function itemData(item: () => Json, outer?: Data): Data {
  return (path) => {
    const parts = partsOf(path)
    const first = path === '' || path.startsWith('.') ? undefined : outer?.(path)
    return (row) => first?.(row) ?? descend(item(), parts)
  }
}

const compileEach = (args: Logic[], data: Data, compilation: Compilation): Compiled[] =>
  args.map((arg) => compileIn(arg, data, compilation))

/** The list that this yields is reused for the next user. */
function compileArguments({args, bare}: Call, data: Data, compilation: Compilation): (row: number) => Json[] {
  const parts = compileEach(args, data, compilation)
  const values: Json[] = parts.map(() => null)
  return (row) => {
    for (let i = 0; i < parts.length; i++) values[i] = parts[i]!(row)
    return bare && Array.isArray(values[0]) ? values[0] : values
  }
}

const variable: Form = (call, data, compilation) => {
  const path = pathOf(call)
  const [name, fallback] = compileEach(call.args, data, compilation)
  const read = path === undefined ? (row: number) => data(toText(name!(row)))(row) : data(path)
  return fallback ? (row) => read(row) ?? fallback(row) : read
}

const conditional: Form = ({args}, data, compilation) => {
  const parts = compileEach(args, data, compilation)
  return (row) => {
    let i = 0
    for (; i + 1 < parts.length; i += 2) if (isTrue(parts[i]!(row))) return parts[i + 1]!(row)
    return parts[i]?.(row) ?? null
  }
}

const firstThatIs =
  (wanted: boolean): Form =>
  ({args}, data, compilation) => {
    const parts = compileEach(args, data, compilation)
    return (row) => {
      let value: Json = null
      for (const part of parts) if (isTrue((value = part(row))) === wanted) break
      return value
    }
  }

const missing: Form = (call, data, compilation) => {
  const argsOf = compileArguments(call, data, compilation)
  return (row) => {
    const args = argsOf(row)
    const paths = call.op === 'missing' ? args : toList(args[1])
    const absent = paths.filter((path) => data(toText(path))(row) === null)
    return call.op === 'missing' || paths.length - absent.length < Math.trunc(toNumber(args[0])) ? absent : []
  }
}

const loop: Form = ({op, args: [subject, body]}, data, compilation) => {
  if (!subject || !body) return () => fail(`${quote(op)} takes a list and a rule`)
  let item: Json = null
  const subjectOf = compileIn(subject, data, compilation)
  const run = compileIn(
    body,
    itemData(() => item, op === 'map' ? undefined : data),
    compilation,
  )
  return (row) =>
    LOOPS[op]!(itemsIn(subjectOf(row)), (each) => {
      item = each
      return run(row)
    })
}

const KEEP_TYPE: Record<string, (value: Json) => Json> = {boolean: isTrue, number: toNumber, string: toText}

const reduce: Form = ({args: [subject, body, start]}, data, compilation) => {
  if (!subject || !body || !start) return () => 0
  const state: {current: Json; accumulator: Json} = {current: null, accumulator: null}
  const [subjectOf, startOf] = compileEach([subject, start], data, compilation)
  const run = compileIn(
    body,
    itemData(() => state),
    compilation,
  )
  return (row) => {
    state.accumulator = startOf!(row)
    const keepType = KEEP_TYPE[typeof state.accumulator] ?? fail('"reduce" starts from a number, text or a boolean')
    const items = subjectOf!(row)
    if (items === null) return 0
    for (const current of toList(items)) {
      state.current = current
      if (current !== null) state.accumulator = keepType(run(row))
    }
    return state.accumulator
  }
}

const FORMS: Record<string, Form> = {
  var: variable,
  if: conditional,
  '?:': conditional,
  and: firstThatIs(false),
  or: firstThatIs(true),
  missing,
  missing_some: missing,
  reduce,
  fractional: (call, data, compilation) =>
    compileFractional(call, compilation, (logic) => compileIn(logic, data, compilation)),
  ...Object.fromEntries(Object.keys(LOOPS).map((op) => [op, loop])),
}

export const OPERATOR_NAMES = [...Object.keys(FORMS), ...Object.keys(OPERATORS)]

function compileIn(logic: Logic, data: Data, compilation: Compilation): Compiled {
  if (logic.kind === 'value') return () => logic.value
  if (logic.kind === 'list') {
    const constant = constantOf(logic)
    if (constant) return () => constant
    const items = compileEach(logic.items, data, compilation)
    return (row) => items.map((item) => item(row))
  }
  const form = own(FORMS, logic.op)
  if (form) return form(logic, data, compilation)
  const operator = own(OPERATORS, logic.op)
  if (!operator) {
    const cause = logic.op === '$ref' ? 'a "$ref" is not resolved' : `there is no operator ${quote(logic.op)}`
    return () => fail(cause)
  }
  const argsOf = compileArguments(logic, data, compilation)
  return (row) => operator(argsOf(row), compilation.scope.libraries)
}

export const compileLogic = (logic: Logic, compilation: Compilation): Compiled =>
  compileIn(logic, userData(compilation), compilation)
