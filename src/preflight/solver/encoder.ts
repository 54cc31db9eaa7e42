import type {AttributeType, Expression, Primitive} from '../../core/model/expression.js'
import type {Project} from '../../core/model/project.js'
import {USER_ID} from '../../core/model/queries.js'
import {areaAround, type Range} from '../../core/rules/areas.js'
import {LONGITUDE} from '../../core/rules/attributes.js'
import {compileExpression, nameIn, type Users} from '../../core/rules/functions.js'
import {listMember, listSize} from '../../core/rules/user-list.js'
import {partsOf, printExpression} from '../../core/rules/walk.js'
import {all, any, type Formula, isIn, type Meaning, not, type Variable} from './formula.js'
import {type Point, type PointSet, successor, unionOf} from './sets.js'

type Call = Expression & {kind: 'call'}

/** When a test is true and when it is false. Where neither holds, it is unknown. */
export interface Truth {
  yes: Formula
  no: Formula
}

/** A longer list is not modelled member by member. */
const LONGEST_MODELLED_LIST = 2000
const BOOLEAN: PointSet = [0, 2]
const TRUE: PointSet = [1, 2]
const MIRRORED: Record<string, string> = {'<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '='}

const isWhole = (type: AttributeType): boolean => type === 'int' || type === 'date'
const lowest = (type: AttributeType): Point => (type === 'string' || type === 'version' ? '' : -Infinity)
const flip = ({yes, no}: Truth): Truth => ({yes: no, no: yes})

/** The least values of the type that are at least, and that are above, a literal. */
function boundaries(type: AttributeType, value: Primitive): [from: Point, after: Point] {
  const point = typeof value === 'boolean' ? Number(value) : value
  const whole = typeof point === 'number' && (isWhole(type) || type === 'bool') && Math.abs(point) < 2 ** 52
  return whole ? [Math.ceil(point) + 0, Math.floor(point) + 1] : [point, successor(point)]
}

function comparisonSet(operator: string, type: AttributeType, value: Primitive): PointSet {
  const [from, after] = boundaries(type, value)
  if (operator === '=') return unionOf([[from, after]])
  return operator.startsWith('>')
    ? [operator === '>' ? after : from]
    : unionOf([[lowest(type), operator === '<' ? from : after]])
}

const closedRanges = (type: AttributeType, ranges: Range[]): PointSet =>
  unionOf(ranges.map(([low, high]) => [boundaries(type, low)[0], boundaries(type, high)[1]]))

/** The value of an expression that reads nothing about the user. */
function constantOf(node: Expression): Primitive | undefined {
  if (node.kind === 'literal') return node.value
  const readsUser = partsOf(node).some(
    (part) => part.kind === 'attribute' || (part.kind === 'call' && ['in-list', 'in-sample-group'].includes(part.name)),
  )
  return readsUser ? undefined : compileExpression(node, {} as Users)(0)
}

/** Translates expressions into formulas over sets. Whatever it cannot model, it leaves free. */
export class Encoder {
  private readonly variables = new Map<string, Variable>()
  private readonly truths = new WeakMap<Expression, Truth>()
  private readonly listSets = new Map<string, PointSet>()

  constructor(private readonly lists: Project['lists']) {}

  truth(node: Expression): Truth {
    if (!this.truths.has(node)) this.truths.set(node, this.encode(node))
    return this.truths.get(node)!
  }

  private encode(node: Expression): Truth {
    if (node.kind === 'literal') return {yes: node.value === true, no: node.value === false}
    if (node.kind === 'attribute') return this.membership(node, TRUE)
    const [first, ...rest] = node.args as [Expression, ...Expression[]]
    switch (node.name) {
      case 'and':
        return flip(this.either(node.args.map((arg) => flip(this.truth(arg)))))
      case 'or':
        return this.either(node.args.map((arg) => this.truth(arg)))
      case 'not':
        return flip(this.truth(first))
      case 'cond':
        return this.cond(node.args)
      case 'not=':
        return flip(this.compare('=', first, rest[0]!))
      case 'one-of':
        return this.oneOf(first, rest)
      case 'starts-with':
        return this.prefix(node, first, constantOf(rest[0]!))
      case 'ends-with':
      case 'contains': {
        const fixed = constantOf(node)
        return fixed === undefined ? this.free(node) : this.decided(true, fixed === true)
      }
      case 'in-area':
        return this.area(node)
      case 'in-sample-group':
        return this.sample(node)
      case 'in-list':
        return this.list(node, nameIn(first), rest[0]!)
      default:
        return this.compare(node.name, first, rest[0]!)
    }
  }

  /** A test about which the formula knows nothing. */
  private free(term: Expression): Truth {
    return this.membership(term, TRUE)
  }

  private variable(key: string, meaning: Meaning, universe: PointSet): Variable {
    if (!this.variables.has(key)) this.variables.set(key, {meaning, universe})
    return this.variables.get(key)!
  }

  /** When the expression has a value at all. */
  private known(node: Expression): Formula {
    if (node.kind === 'literal' || (node.kind === 'attribute' && node.name === USER_ID)) return true
    if (node.kind === 'attribute')
      return isIn(this.variable(`has ${node.name}`, {kind: 'presence', attribute: node}, BOOLEAN), TRUE)
    const own = isIn(this.variable(`known ${printExpression(node)}`, {kind: 'known', term: node}, BOOLEAN), TRUE)
    if (['cond', 'and', 'or', 'one-of'].includes(node.name)) return own
    // Sums and products can overflow and quotients can divide by zero; nothing else fails on known arguments.
    const safe = node.type === 'bool' || (node.name === 'mod' && Boolean(constantOf(node.args[1]!)))
    return all([...node.args.map((arg) => this.known(arg)), safe || own])
  }

  private valueOf(node: Expression): Variable {
    let universe = node.type === 'bool' ? BOOLEAN : [lowest(node.type)]
    if (node.kind === 'attribute') {
      if (node.name === USER_ID) universe = [successor('')]
      if (node.name === LONGITUDE && node.type === 'float') universe = closedRanges('float', [[-180, 180]])
      return this.variable(`value ${node.name}`, {kind: 'attribute', attribute: node}, universe)
    }
    const divisor =
      node.kind === 'call' && node.name === 'mod' && node.type === 'int' ? constantOf(node.args[1]!) : undefined
    if (typeof divisor === 'number' && divisor > 0) universe = [0, divisor]
    return this.variable(`value ${printExpression(node)}`, {kind: 'term', term: node}, universe)
  }

  private decided(known: Formula, holds: Formula): Truth {
    return {yes: all([known, holds]), no: all([known, not(holds)])}
  }

  private membership(node: Expression, set: PointSet): Truth {
    return this.decided(this.known(node), isIn(this.valueOf(node), set))
  }

  private either(parts: Truth[]): Truth {
    return {yes: any(parts.map(({yes}) => yes)), no: all(parts.map(({no}) => no))}
  }

  private cond(args: Expression[]): Truth {
    const passed: Formula[] = []
    const [yes, no]: [Formula[], Formula[]] = [[], []]
    for (let i = 0; i < args.length; i += 2) {
      const test = i + 1 < args.length ? this.truth(args[i]!).yes : true
      const [reached, value] = [all([not(any(passed)), test]), this.truth(args[i + 1] ?? args[i]!)]
      yes.push(all([reached, value.yes]))
      no.push(all([reached, value.no]))
      passed.push(test)
    }
    return {yes: any(yes), no: any(no)}
  }

  private compare(operator: string, left: Expression, right: Expression): Truth {
    if (left.type === 'bool') {
      const [a, b] = [this.truth(left), this.truth(right)]
      return {yes: any([all([a.yes, b.yes]), all([a.no, b.no])]), no: any([all([a.yes, b.no]), all([a.no, b.yes])])}
    }
    const [a, b] = [constantOf(left), constantOf(right)]
    const test = (name: string, ...args: Expression[]): Call => ({kind: 'call', at: left.at, type: 'bool', name, args})
    if (a !== undefined && b !== undefined) return this.decided(true, constantOf(test(operator, left, right)) === true)
    if (b !== undefined) return this.membership(left, comparisonSet(operator, left.type, b))
    if (a !== undefined) return this.membership(right, comparisonSet(MIRRORED[operator]!, right.type, a))
    const [one, other] = [printExpression(left), printExpression(right)]
    if (one > other) return this.compare(MIRRORED[operator]!, right, left)
    const known = all([this.known(left), this.known(right)])
    if (one === other) return this.decided(known, operator.includes('='))
    const [less, equal] = ['<', '='].map((name) => isIn(this.valueOf(test(name, left, right)), TRUE)) as [
      Formula,
      Formula,
    ]
    const orderings: Record<string, Formula> = {
      '<': less,
      '=': all([not(less), equal]),
      '>': all([not(less), not(equal)]),
    }
    return this.decided(known, any([...operator].map((sign) => orderings[sign]!)))
  }

  private oneOf(subject: Expression, options: Expression[]): Truth {
    const modelled = subject.type !== 'bool' && constantOf(subject) === undefined
    const literals = modelled ? options.filter((option) => option.kind === 'literal') : []
    const others = options
      .filter((option) => !modelled || option.kind !== 'literal')
      .map((option) => this.compare('=', subject, option))
    if (literals.length === 0) return this.either(others)
    return this.either([
      this.membership(subject, unionOf(literals.map(({value}) => boundaries(subject.type, value)))),
      ...others,
    ])
  }

  private prefix(node: Call, subject: Expression, prefix: Primitive | undefined): Truth {
    if (typeof prefix !== 'string' || prefix.endsWith('\uffff') || subject.kind === 'literal') return this.free(node)
    const after = prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1)
    return this.membership(subject, prefix === '' ? [''] : [prefix, after])
  }

  private area(node: Call): Truth {
    const [centreLat, centreLng, halfSide] = node.args.map(constantOf) as (number | undefined)[]
    const [lat, lng] = node.args.slice(3) as [Expression, Expression]
    if (centreLat === undefined || centreLng === undefined || halfSide === undefined) return this.free(node)
    const {latitudes, longitudes} = areaAround(centreLat, centreLng, halfSide)
    // Only the built-in longitude is wrapped on the way in. Any other gets a second variable, for its wrapped value.
    const isWrapped = lng.kind === 'attribute' && lng.name === LONGITUDE && lng.type === 'float'
    const wrapped = isWrapped
      ? this.valueOf(lng)
      : this.variable(
          `wrapped ${printExpression(lng)}`,
          {kind: 'term', term: lng},
          closedRanges('float', [[-180, 180]]),
        )
    const inside = [
      isIn(this.valueOf(lat), closedRanges(lat.type, [latitudes])),
      isIn(wrapped, closedRanges('float', longitudes)),
    ]
    return this.decided(all([this.known(lat), this.known(lng)]), all(inside))
  }

  private sample(node: Call): Truth {
    const [group, percent, id] = [nameIn(node.args[0]), constantOf(node.args[1]!), node.args[2]!]
    if (typeof percent !== 'number') return this.free(node)
    const place = this.variable(
      `sample ${JSON.stringify(group)} ${printExpression(id)}`,
      {kind: 'sample', group, id},
      [0, 100],
    )
    return this.decided(this.known(id), isIn(place, unionOf([[0, percent]])))
  }

  private list(node: Call, name: string, id: Expression): Truth {
    const list = this.lists.get(name)!
    if (listSize(list) > LONGEST_MODELLED_LIST || id.type !== 'string' || id.kind === 'literal') {
      return this.decided(
        this.known(id),
        isIn(this.variable(printExpression(node), {kind: 'list', list, id}, BOOLEAN), TRUE),
      )
    }
    const members = (): PointSet =>
      unionOf(Array.from({length: listSize(list)}, (_, i) => boundaries('string', listMember(list, i))))
    if (!this.listSets.has(name)) this.listSets.set(name, members())
    return this.membership(id, this.listSets.get(name)!)
  }
}
