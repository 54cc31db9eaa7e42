import {everyOption, INTEGERS, isOnly, isWithin, leastSize, mayBe, NUMBERS, soleValue} from '../inference/shapes.js'
import type {Call, Dialect, Rule} from './dialect.js'
import * as shared from './shared.js'
import {each, eitherWay, isNumber, isNumeric, isText, SCALARS} from './shared.js'

const INHERITED = Object.getOwnPropertyNames(Object.prototype)
const COERCES = 'arithmetic follows JavaScript: + joins text, and what is not a number is converted or gives NaN.'

function isStrictlyEqual(call: Call): boolean {
  return eitherWay(
    call,
    (a, b) =>
      shared.isInputAndLiteral(a, b) ||
      (isOnly(a, ...SCALARS, 'unknown') && isText(b)) ||
      [[...NUMBERS, 'text'] as const, ['boolean', 'text'] as const].some(
        (kinds) => isOnly(a, ...kinds) && isOnly(b, ...kinds),
      ),
  )
}

function bounds(...kinds: typeof NUMBERS): Rule<Call> {
  return {
    agrees: ({of}) =>
      isOnly(of('min'), ...kinds) &&
      isOnly(of('max'), ...kinds) &&
      isWithin(of('min'), -Infinity, of('max').range?.[0] ?? 0),
    otherwise: '"min" and "max" must be numbers, and a fraction or a "min" above "max" goes unchecked.',
  }
}

const BOTH_BUNDLES: Dialect = {
  system: 'npm planout',
  dashesNames: true,
  nodes: [
    shared.NO_SWITCH_OPERATOR,
    shared.PLAIN_EXPERIMENT_SALT,
    shared.reserves(['experimentSalt', 'saltSeparator'], 'this name is no param: it is a part of the hashed string.'),
    shared.reserves(['_data', '_overrides', ...INHERITED], "this name is the interpreter's own."),
    {
      agrees: ({role, shape}) => role !== 'test' || isOnly(shape, ...SCALARS, 'null') || leastSize(shape) > 0,
      otherwise: 'an empty list or map is true.',
    },
    {
      agrees: ({node, role, shape}) =>
        ['statement', 'test', 'fallback'].includes(role) ||
        !mayBe(shape, 'null') ||
        (node.kind === 'call' ? node.op !== 'index' : node.kind === 'value' || node.kind === 'literal'),
      otherwise:
        'this is undefined where it would be null: operators throw on it, a unit spells it so, and a param is left out.',
      hint: 'Give it a value on every path, or a default with ??.',
    },
    {
      agrees: ({node, inference}) =>
        node.kind !== 'set' || !inference.isInput(node.name) || !mayBe(inference.nodes.get(node.value)!.shape, 'null'),
      otherwise: 'a variable that is null gives way to the input of the same name.',
      hint: 'Use another name.',
    },
  ],
  draws: [
    shared.TEXT_SALT,
    shared.UNSHARED_UNIT,
    {
      agrees: ({of}) => [of('salt'), of('full_salt')].every((salt) => isOnly(salt, 'id') || everyOption(salt, Boolean)),
      otherwise: 'an empty salt counts as absent.',
    },
  ],
  operators: {
    map: [],
    ...each(['and', 'or', 'coalesce'], shared.WRITTEN_OPERANDS),
    not: [
      {
        agrees: ({of}) => !mayBe(of('value'), 'null'),
        otherwise: '! throws on null or an absent input, and later params stay unset.',
      },
    ],
    equals: [
      {
        agrees: ({of}) => !mayBe(of('left'), 'null') && !mayBe(of('right'), 'null'),
        otherwise: '== throws on a null variable or an absent input, and later params stay unset.',
        hint: 'Give it a default with ??, and compare with that.',
      },
      {
        agrees: isStrictlyEqual,
        otherwise:
          '== is strict: 1, as from a bernoulliTrial, never equals true, and lists and maps do not compare by content.',
      },
    ],
    ...each(['<', '<=', '>', '>='], {
      agrees: shared.areComparable,
      otherwise: 'comparing anything but two numbers or two texts converts them as JavaScript does, or throws.',
    }),
    ...each(['sum', 'product'], {agrees: shared.hasNumericOperands, otherwise: COERCES}, shared.EXACT_INTEGERS),
    ...each(['min', 'max'], {
      agrees: shared.hasNumberOperands,
      otherwise: 'min and max turn all values into numbers, or give NaN.',
    }),
    negative: [{agrees: ({of}) => isNumeric(of('value')), otherwise: COERCES}],
    '/': [
      {
        agrees: ({of}) => isNumber(of('left')) && isNumber(of('right')) && shared.isNeverZero(of('right')),
        otherwise: '/ reads both sides as text, so that a boolean gives NaN, and dividing by zero gives Infinity.',
      },
    ],
    '%': [
      {agrees: ({of}) => isNumeric(of('left')) && isNumeric(of('right')), otherwise: COERCES},
      {
        agrees: ({of}) => isWithin(of('left'), 0, Infinity) && isWithin(of('right'), Number.MIN_VALUE, Infinity),
        otherwise: "% takes the dividend's sign, and gives NaN for a divisor of zero.",
      },
    ],
    round: [
      {
        agrees: ({of}) =>
          isOnly(of('value'), ...INTEGERS) ||
          everyOption(of('value'), (value) => typeof value === 'number' && Math.abs(value % 1) !== 0.5),
        otherwise: 'round takes halves up, and not to the even neighbour.',
      },
    ],
    ...each(['exp', 'sqrt'], {
      agrees: ({of, shape}) => isNumeric(of('value')) && shape.range!.every(Number.isFinite),
      otherwise: 'a value that is out of range or no number gives NaN or Infinity.',
    }),
    length: [
      {
        agrees: ({of}) =>
          isOnly(of('value'), 'list') ||
          everyOption(of('value'), (value) => typeof value === 'string' && [...value].length === value.length),
        otherwise: 'the length of a map is undefined, and that of text counts an emoji twice.',
      },
    ],
    index: [
      {
        agrees: ({of}) =>
          (isOnly(of('base'), 'list') && isOnly(of('index'), ...INTEGERS)) ||
          (isOnly(of('base'), 'map') &&
            isOnly(of('index'), 'text', 'id', 'unknown') &&
            !of('index').options?.some((key) => INHERITED.includes(key as string))),
        otherwise: 'anything but a list with an integer, or a map with text, is indexed as JavaScript does, or throws.',
      },
    ],
    uniformChoice: [shared.LIST_OF_CHOICES],
    weightedChoice: [shared.LIST_OF_CHOICES, shared.WEIGHTS],
    bernoulliTrial: [shared.PROBABILITY],
    bernoulliFilter: [shared.LIST_OF_CHOICES, shared.PROBABILITY],
    randomInteger: [bounds(...INTEGERS)],
    randomFloat: [bounds(...NUMBERS)],
    sample: [shared.LIST_OF_CHOICES, shared.DRAW_COUNT],
  },
}

export const COMPATIBLE_BUNDLE: Dialect = {
  ...BOTH_BUNDLES,
  draws: [
    ...BOTH_BUNDLES.draws,
    {
      agrees: (call) => shared.hashedParts(call).every((part) => !mayBe(part, 'float') || part.options),
      otherwise: 'the last digit of a randomFloat can differ, and with it all of a draw that hashes it.',
    },
  ],
}

export const DEFAULT_BUNDLE: Dialect = {
  ...BOTH_BUNDLES,
  operators: {
    ...BOTH_BUNDLES.operators,
    randomInteger: [
      {
        agrees: ({of}) => soleValue(of('min')) === 0,
        otherwise: 'the default bundle ignores "min" as a floor: users get 0 up to max - min.',
        hint: 'Draw from 0, and add the minimum in another statement.',
      },
      bounds(...INTEGERS),
    ],
  },
}
