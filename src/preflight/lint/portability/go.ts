import {SALT_ARGUMENTS} from '../../../core/planout/draws.js'
import {argument} from '../../../core/planout/nodes.js'
import {
  everyOption,
  INTEGERS,
  isOnly,
  isWithin,
  itemsOf,
  leastSize,
  mayBe,
  type Shape,
  shapeOfValue,
} from '../inference/shapes.js'
import type {Call, Dialect, Rule} from './dialect.js'
import * as shared from './shared.js'
import {each, isNumber, never, SCALARS} from './shared.js'

const TOLERANCE = 0.0001

/** What Go holds as a float64: not a boolean, nor an integer that it drew or counted. */
const isFloat64 = (shape: Shape): boolean => isOnly(shape, 'integer', 'float', 'number')

function areTooClose(a: Shape, b: Shape): boolean {
  const numbers = ({options = []}: Shape): number[] => options.filter((value) => typeof value === 'number')
  return numbers(a).some((x) => numbers(b).some((y) => x !== y && Math.abs(x - y) < TOLERANCE))
}

function isSpeltAlike(part: Shape): boolean {
  const hasNoExponent = everyOption(part, (value) => typeof value !== 'number' || !String(value).includes('e'))
  return isOnly(part, ...SCALARS, 'unknown') && (hasNoExponent || !mayBe(part, 'float', 'number'))
}

const APART: Rule<Call> = {
  agrees: ({of, operands}) =>
    !areTooClose(of('left'), of('right')) && !operands.some((a) => operands.some((b) => areTooClose(a, b))),
  otherwise: `numbers within ${TOLERANCE} of each other count as equal.`,
}

const ARITHMETIC = 'arithmetic on anything but numbers joins text or fails.'

const CHOICES: Rule<Call> = {
  agrees: ({of}) => isOnly(of('choices'), 'unknown') || (isOnly(of('choices'), 'list') && leastSize(of('choices')) > 0),
  otherwise: '"choices" that are empty or not a list make the script fail.',
}

const NOT_DRAWN: Rule<Call> = {
  agrees: ({of}) => isFloat64(of('p')) && isFloat64(itemsOf(of('weights'))),
  otherwise:
    'a "p" or a weight that is a boolean, or the result of randomInteger, bernoulliTrial or length, makes the script fail.',
}

function literals(...names: string[]): Rule<Call> {
  return {
    agrees: ({node, of}) =>
      names.every((name) => (argument(node, name)?.kind ?? 'value') === 'value' && !mayBe(of(name), 'boolean')),
    otherwise: `${names.map((name) => `"${name}"`).join(' or ')} is misread unless it is a plain literal, which a negative number is not.`,
    hint: 'Write it as a literal.',
  }
}

export const GO: Dialect = {
  system: 'planout-golang',
  nodes: [
    shared.NO_SWITCH_OPERATOR,
    shared.PLAIN_EXPERIMENT_SALT,
    {agrees: ({node}) => node.kind !== 'return', otherwise: '"return" reports that the script failed.'},
    {
      agrees: ({node}) => node.kind !== 'cond' || !node.writtenAsSwitch,
      otherwise: 'the compiler turns "switch" into an operator that sets nothing.',
      hint: 'Write it with "if", or run the JSON that "experiment compile" writes.',
    },
    {
      agrees: ({node}) => node.kind !== 'call' || !node.beforeInfix,
      otherwise: 'the compiler lets ! take in all that follows it, so !a || b is !(a || b).',
      hint: 'Put it in parentheses, as in (!a) || b.',
    },
    {
      agrees: ({node, role, shape}) =>
        node.kind !== 'list' ||
        node.items.length !== 1 ||
        node.items[0]!.kind === 'value' ||
        (role === 'unit' && !mayBe(itemsOf(shape), 'list')),
      otherwise: 'a list of one item that is not a plain literal is that item, and no list.',
    },
    {
      agrees: ({node, inference}) => node.kind !== 'set' || !inference.isInput(node.name),
      otherwise: 'inputs shadow variables, so the script goes on reading the input of this name.',
      hint: 'Use another name.',
    },
    {
      agrees: ({node, set, inference}) => node.kind !== 'get' || set !== 'sometimes' || inference.isInput(node.name),
      otherwise: 'reading a variable that was not set makes the script fail.',
      hint: 'Set it on every path.',
    },
    {
      agrees: ({node, role}) => role === 'statement' || (node.kind !== 'seq' && node.kind !== 'cond'),
      otherwise: 'a block has a value other than null.',
    },
    {
      agrees: ({role, shape}) => role !== 'test' || (isOnly(shape, ...SCALARS) && !areTooClose(shape, shapeOfValue(0))),
      otherwise: `testing null, a list or a map makes the script fail, and a number within ${TOLERANCE} of zero is false.`,
    },
  ],
  draws: [
    shared.TEXT_SALT,
    literals(...SALT_ARGUMENTS),
    {
      agrees: ({of}) => {
        const unit = of('unit')
        const isEmpty = unit.options?.includes('') === true || (isOnly(unit, 'list') && leastSize(unit) === 0)
        return !isEmpty && (isOnly(unit, 'list') ? (unit.items ?? []) : [unit]).every(isSpeltAlike)
      },
      otherwise:
        'a unit spells null, a map or a nested list as nothing and a float with no exponent, and an empty one has no dot before it.',
    },
  ],
  operators: {
    not: [],
    ...each(['and', 'or'], shared.WRITTEN_OPERANDS),
    coalesce: [never('?? fails or returns a list.')],
    round: [never('round fails or returns a list.')],
    map: [{agrees: ({named}) => !named.has('salt'), otherwise: 'a map keeps a key named "salt".'}],
    ...each(
      ['equals', '<', '<=', '>', '>='],
      {
        agrees: shared.areComparable,
        otherwise: 'comparing anything but two numbers or two texts makes the script fail.',
      },
      APART,
    ),
    ...each(['sum', 'product'], {agrees: shared.hasNumericOperands, otherwise: ARITHMETIC}, shared.EXACT_INTEGERS),
    ...each(['min', 'max'], {agrees: shared.hasNumberOperands, otherwise: ARITHMETIC}, APART),
    negative: [{agrees: ({of}) => shared.isNumeric(of('value')), otherwise: ARITHMETIC}],
    '/': [
      {
        agrees: ({of}) => isFloat64(of('left')) && isFloat64(of('right')) && shared.isNeverZero(of('right')),
        otherwise:
          'dividing a boolean, or the result of randomInteger, bernoulliTrial or length, fails, and dividing by zero gives infinity.',
      },
    ],
    '%': [
      {
        agrees: ({of}) =>
          isOnly(of('left'), 'integer') &&
          isOnly(of('right'), 'integer') &&
          isWithin(of('left'), 0, Infinity) &&
          isWithin(of('right'), 1, Infinity),
        otherwise:
          "% truncates both sides, takes the dividend's sign, and fails on the result of randomInteger, bernoulliTrial or length.",
      },
    ],
    length: [
      {
        agrees: ({named, of}) => named.has('values') && isOnly(of('values'), 'list', 'unknown'),
        otherwise: 'length fails unless it is given a list as "values".',
        hint: 'Write length(values=list).',
      },
    ],
    index: [
      {
        agrees: ({of}) =>
          (isOnly(of('base'), 'list') && isOnly(of('index'), ...INTEGERS) && isWithin(of('index'), 0, Infinity)) ||
          (isOnly(of('base'), 'map') && isOnly(of('index'), 'text', 'id')),
        otherwise: 'a negative index fails, a fraction is truncated, and a number as a key is read as text.',
      },
    ],
    uniformChoice: [CHOICES],
    weightedChoice: [CHOICES, NOT_DRAWN, shared.WEIGHTS],
    bernoulliTrial: [NOT_DRAWN, shared.PROBABILITY],
    bernoulliFilter: [
      shared.LIST_OF_CHOICES,
      NOT_DRAWN,
      shared.PROBABILITY,
      {
        agrees: ({of}) => isSpeltAlike(itemsOf(of('choices'))),
        otherwise: 'a choice that is null, a list or a map is hashed as nothing, and a float with no exponent.',
      },
    ],
    randomInteger: [
      literals('min', 'max'),
      {
        agrees: ({of}) => isNumber(of('min')) && isWithin(of('min'), 0, Infinity),
        otherwise: 'randomInteger has no negative results.',
      },
    ],
    randomFloat: [literals('min', 'max')],
    sample: [
      {
        agrees: ({node}) => argument(node, 'choices')!.kind === 'list',
        otherwise: 'sample shuffles the list that it is given in place, which changes the variable that holds it.',
        hint: 'Write the list out in the draw.',
      },
      literals('draws'),
      shared.DRAW_COUNT,
    ],
  },
}
