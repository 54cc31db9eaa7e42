// What is known of users before the script starts.
import type {AttributeType, Expression} from '../../../core/model/expression.js'
import type {Attribute, Experiment, Project} from '../../../core/model/project.js'
import {USER_ID} from '../../../core/model/queries.js'
import {EXPERIMENT_SALT} from '../../../core/planout/analysis/script-facts.js'
import {attributesIn, partsOf} from '../../../core/rules/walk.js'
import {isOrder} from './comparisons.js'
import {Knowledge} from './knowledge.js'
import {ALL_NUMBERS, ANY_JSON, ANYTHING, between, oneOf, type Possible, union, without} from './possible.js'
import type {Term, Terms} from './terms.js'

const ANY_ID: Possible = {listed: [], ids: true}
const ANY_TEXT: Possible = {listed: [], text: true}

const TYPES: Record<AttributeType, Possible> = {
  string: ANY_TEXT,
  version: ANY_TEXT,
  date: ANY_TEXT,
  bool: oneOf([true, false]),
  int: {listed: [], numbers: {...ALL_NUMBERS, whole: true}},
  float: {listed: [], numbers: ALL_NUMBERS},
}

/** Rules compare versions and dates by what they mean, and scripts as text. */
const isPlain = ({kind, type}: Expression): boolean => kind !== 'call' && type !== 'version' && type !== 'date'
const isLogic = (name: string): boolean => ['and', 'or', 'not'].includes(name)

/** Whether a script's operators give this test the meaning that it has in `when`. */
function isFollowed({name, args}: Expression & {kind: 'call'}): boolean {
  return (['=', 'not=', 'one-of'].includes(name) || isOrder(name)) && args.every(isPlain) && !ordersText(name, args)
}

function ordersText(name: string, [first]: Expression[]): boolean {
  return isOrder(name) && first!.type === 'string'
}

function declaredValues({type, choices, range}: Attribute): Possible {
  if (type === 'date') return ANY_TEXT
  if (choices) return oneOf(choices.filter(({weight}) => weight > 0).map(({value}) => value))
  return range ? between(range.min, range.max, type === 'int') : TYPES[type]
}

/** With `synthetic`, attributes are present and as declared. Otherwise only their types bind. */
export function inputValues(
  {unit, when}: Experiment,
  {settings}: Project,
  synthetic: boolean,
): (name: string) => Possible {
  const unfollowed = (when ? partsOf(when) : []).flatMap((part) =>
    part.kind === 'call' && !isLogic(part.name) && !isFollowed(part) ? attributesIn(part) : [],
  )
  return (name) => {
    if (name === settings.unit || name === USER_ID) return ANY_ID
    const attribute = settings.attributes.get(name)
    if (!attribute) return name === unit || name === EXPERIMENT_SALT ? ANYTHING : ANY_JSON
    const typed = TYPES[attribute.type]
    if (name === unit) return union([typed, ANY_ID])
    if (!synthetic) return union([typed, oneOf([null])])
    return unfollowed.includes(name) ? typed : declaredValues(attribute)
  }
}

/** The cases in which a `when` is true, or false. A test of an absent attribute is neither. */
export function assumingWhen(test: Expression, holds: boolean, known: Knowledge, terms: Terms): Knowledge[] {
  const termOf = (node: Expression): Term =>
    node.kind === 'literal' ? terms.constant(node.value) : terms.input(node.name)
  if (test.kind === 'call' && isLogic(test.name)) {
    const {name, args} = test
    if (name === 'not') return assumingWhen(args[0]!, !holds, known, terms)
    if (holds === (name === 'or')) return Knowledge.few(args.flatMap((arg) => assumingWhen(arg, holds, known, terms)))
    return args.reduce(
      (cases, arg) => Knowledge.few(cases.flatMap((each) => assumingWhen(arg, holds, each, terms))),
      [known],
    )
  }
  if (test.kind === 'call' && !isFollowed(test)) return [known]
  const operands = (test.kind === 'call' ? test.args : [test]).map(termOf)
  if (operands.some((term) => known.valuesOf(term).ids)) return [known]
  const [subject, ...others] = operands as [Term, ...Term[]]
  const present = known.given(subject, without(known.valuesOf(subject), [null]))
  if (test.kind !== 'call') return present.flatMap((each) => each.assuming(subject, holds))
  const tests = others.map((other) =>
    terms.call(isOrder(test.name) ? test.name : 'equals', [subject, other], ['left', 'right']),
  )
  return present.flatMap((each) => each.assuming(terms.call('or', tests), holds !== (test.name === 'not=')))
}
