import {UserError} from '../../../core/base/errors.js'
import type {Code, Report} from '../../../core/base/problem.js'
import type {Span} from '../../../core/base/span.js'
import {closest, suggest} from '../../../core/base/suggest.js'
import {plural, quote} from '../../../core/base/words.js'
import type {AttributeType, Expression} from '../../../core/model/expression.js'
import {comparable, family, TYPE_NAMES} from '../../../core/rules/attributes.js'
import {RULE_FUNCTIONS, type RuleFunction, type Signature} from '../../../core/rules/functions.js'
import type {Form} from './parser.js'
import {usageOf} from './usage.js'

export interface Vocabulary {
  attributes: ReadonlyMap<string, {type: AttributeType}>
  /** Attributes whose declaration has a mistake: using one is no further mistake. */
  broken: ReadonlySet<string>
  /** Likewise, a list that could not be read is undefined. */
  lists: ReadonlyMap<string, object | undefined>
}

/** Undefined stands for an argument whose mistake has been reported. */
type Checked = Expression | undefined

const NUMBERS: AttributeType[] = ['int', 'float']
const IDS: AttributeType[] = ['string', 'int']
const USUAL_NAMES: Record<string, string> = {
  '==': '=',
  '!=': 'not=',
  '&&': 'and',
  '||': 'or',
  '!': 'not',
  '%': 'mod',
  in: 'one-of',
  if: 'cond',
}

class Checker {
  private mistakes = 0

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly report: Report,
  ) {}

  test(form: Form): Checked {
    const node = this.check(form)
    this.expect(node, ['bool'], 'A condition')
    return this.mistakes === 0 ? node : undefined
  }

  private fail(code: Code, at: Span, message: string, hint?: string): undefined {
    this.mistakes++
    this.report({code, at, message, hint})
  }

  private check(form: Form): Checked {
    if (form.kind === 'call') return this.call(form)
    if (form.kind === 'literal') {
      const numberType = /^[+-]?\d+$/.test(form.text) ? 'int' : 'float'
      return {
        ...form,
        type: typeof form.value === 'number' ? numberType : typeof form.value === 'string' ? 'string' : 'bool',
      }
    }
    const {attributes, broken} = this.vocabulary
    const attribute = attributes.get(form.name)
    if (attribute) return {kind: 'attribute', at: form.at, name: form.name, type: attribute.type}
    if (broken.has(form.name)) return void this.mistakes++
    const meant = closest(form.name, attributes.keys())
    const hint = meant
      ? `Did you mean ${quote(meant)}?`
      : 'Declare it under "attributes" in experiment.yaml. Text needs double quotes.'
    return this.fail('unknown-name', form.at, `There is no attribute ${quote(form.name)}.`, hint)
  }

  private call(form: Form & {kind: 'call'}): Checked {
    const {name, at} = form
    const known = RULE_FUNCTIONS.get(name)
    if (!known) {
      if (this.vocabulary.attributes.has(name)) {
        return this.fail(
          'unknown-name',
          form.nameAt,
          `${quote(name)} is an attribute, not a function.`,
          `The function comes first: (= ${name} ...).`,
        )
      }
      const hint = suggest(Object.hasOwn(USUAL_NAMES, name) ? USUAL_NAMES[name]! : name, RULE_FUNCTIONS.keys())
      this.fail('unknown-name', form.nameAt, `There is no function ${quote(name)}.`, hint)
    }
    const before = this.mistakes
    const args = form.args.map((arg) => this.check(arg))
    if (!known || !this.hasArity(form, known)) return undefined
    const type = this.signatures[known.signature](args, name)
    return type && this.mistakes === before ? {kind: 'call', at, name, type, args: args as Expression[]} : undefined
  }

  private hasArity({name, at, args: {length}}: Form & {kind: 'call'}, {arity, signature}: RuleFunction): boolean {
    const [least, most] = arity
    if (length >= least && length <= most && (signature !== 'cond' || length % 2 === 1)) return true
    const wanted =
      signature === 'cond'
        ? 'pairs of a test and a value, then one more value'
        : `${least === most ? '' : 'at least '}${plural(least, 'argument')}`
    this.fail('bad-arguments', at, `${quote(name)} takes ${wanted}, but has ${length}.`, `Write ${usageOf(name)}.`)
    return false
  }

  private expect(node: Checked, types: AttributeType[], what: string): void {
    if (!node || types.includes(node.type)) return
    const wanted = types === NUMBERS ? 'a number' : types.map((type) => TYPE_NAMES[type]).join(' or ')
    this.fail('type-mismatch', node.at, `${what} must be ${wanted}, but this is ${TYPE_NAMES[node.type]}.`)
  }

  private inRange(node: Checked, what: string, low: number, high: number): void {
    this.expect(node, NUMBERS, what)
    if (node?.kind !== 'literal' || typeof node.value !== 'number' || (node.value >= low && node.value <= high)) return
    const range = high === Infinity ? 'cannot be negative' : `runs from ${low} to ${high}`
    this.fail('out-of-range', node.at, `${what} ${range}, but this is ${node.text}.`)
  }

  private literalName(node: Checked, what: string): string | undefined {
    if (node?.kind === 'literal' && node.type === 'string') return node.text
    return node && this.fail('type-mismatch', node.at, `The name of a ${what} must be text in double quotes.`)
  }

  /** Gives the nodes one type, reading string literals as versions or dates where they meet one. */
  private unify(nodes: Checked[], name: string): AttributeType | undefined {
    const known = nodes.filter((node) => node !== undefined)
    const lead = known.find(({kind}) => kind !== 'literal') ?? known[0]
    if (!lead || known.length < nodes.length) return undefined
    for (const node of known) {
      if (node.kind === 'literal' && node.type === 'string' && (lead.type === 'version' || lead.type === 'date')) {
        try {
          Object.assign(node, {value: comparable(lead.type, node.text), type: lead.type})
        } catch (error) {
          if (!(error instanceof UserError)) throw error
          this.fail('type-mismatch', node.at, error.message, error.hint)
        }
      } else if (family(node.type) !== family(lead.type)) {
        const quotable = node.kind === 'literal' && NUMBERS.includes(node.type) && lead.type !== 'bool'
        const message = `${quote(name)} mixes ${TYPE_NAMES[lead.type]} with ${TYPE_NAMES[node.type]}.`
        return this.fail(
          'type-mismatch',
          node.at,
          message,
          quotable ? `Write it in quotes: "${node.text}".` : undefined,
        )
      }
    }
    return known.some(({type}) => type === 'float') ? 'float' : lead.type
  }

  private all(args: Checked[], types: AttributeType[], name: string): void {
    for (const arg of args) this.expect(arg, types, `An argument of ${quote(name)}`)
  }

  private readonly signatures: Record<Signature, (args: Checked[], name: string) => AttributeType | undefined> = {
    logic: (args, name) => (this.all(args, ['bool'], name), 'bool'),
    text: (args, name) => (this.all(args, ['string'], name), 'bool'),
    equality: (args, name) => (this.unify(args, name), 'bool'),
    order: (args, name) => {
      if (this.unify(args, name) !== 'bool') return 'bool'
      return this.fail('type-mismatch', args[0]!.at, `${quote(name)} cannot order true and false.`)
    },
    arithmetic: (args, name) => {
      this.all(args, NUMBERS, name)
      return name === '/' || args.some((arg) => arg?.type === 'float') ? 'float' : 'int'
    },
    cond: (args, name) => {
      const isTest = (i: number): boolean => i % 2 === 0 && i < args.length - 1
      for (const test of args.filter((_, i) => isTest(i))) this.expect(test, ['bool'], 'A test in "cond"')
      return this.unify(
        args.filter((_, i) => !isTest(i)),
        name,
      )
    },
    area: ([centreLat, centreLng, halfSide, lat, lng]) => {
      for (const node of [centreLat, lat]) this.inRange(node, 'A latitude', -90, 90)
      for (const node of [centreLng, lng]) this.inRange(node, 'A longitude', -180, 180)
      this.inRange(halfSide, 'Half the side of an area', 0, Infinity)
      return 'bool'
    },
    sample: ([group, percent, id]) => {
      this.literalName(group, 'sample group')
      this.inRange(percent, 'A percent', 0, 100)
      this.expect(id, IDS, 'An ID')
      return 'bool'
    },
    list: ([list, id]) => {
      const name = this.literalName(list, 'list')
      const {lists} = this.vocabulary
      if (name !== undefined && !lists.has(name)) {
        const hint = suggest(name, lists.keys(), `Add lists/${name}.txt, with one ID on each line.`)
        this.fail('unknown-name', list!.at, `There is no list ${quote(name)}.`, hint)
      } else if (name !== undefined && !lists.get(name)) {
        this.mistakes++
      }
      this.expect(id, IDS, 'An ID')
      return 'bool'
    },
  }
}

/** Checks names and types. Reports every mistake, and gives an expression only if there is none. */
export function checkCondition(form: Form, vocabulary: Vocabulary, report: Report): Expression | undefined {
  return new Checker(vocabulary, report).test(form)
}
