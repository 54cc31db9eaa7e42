// The evaluator follows Python, so most operators agree whatever they are given.
import {EXPERIMENT_SALT} from '../../../core/planout/analysis/script-facts.js'
import {argument} from '../../../core/planout/nodes.js'
import {toJsonValue} from '../../../core/planout/values.js'
import {everyOption, mayBe, type Shape} from '../inference/shapes.js'
import type {Call, Dialect, Rule} from './dialect.js'
import {each, hashedParts, NO_SWITCH_OPERATOR, reserves, TEXT_SALT, UNSHARED_UNIT, WRITTEN_OPERANDS} from './shared.js'

export const isAscii = (text: string): boolean => /^\p{ASCII}*$/u.test(text)

export const ASCII_ONLY = 'the hashed string is encoded as ASCII, so any other character makes the draw fail.'

function mayHoldWholeFloat(part: Shape): boolean {
  return mayBe(part, 'float', 'number') && !everyOption(part, (value) => !Number.isInteger(value))
}

function integers(...names: string[]): Rule<Call> {
  return {
    agrees: ({of}) => !names.some((name) => mayBe(of(name), 'float')),
    otherwise: 'a float is refused where an integer is needed, even a whole one such as 4 / 2, so this script fails.',
    hint: 'Wrap it in round().',
  }
}

export const PYTHON: Dialect = {
  system: 'PlanOut for Python',
  dashesNames: true,
  asciiOnly: true,
  nodes: [
    NO_SWITCH_OPERATOR,
    reserves(['salt_sep'], 'salt_sep is no param: it is the separator in the hashed string.'),
    reserves(['_data', '_overrides'], "this name is the interpreter's own."),
    {
      agrees: ({node}) =>
        node.kind !== 'set' ||
        node.name !== EXPERIMENT_SALT ||
        (node.value.kind === 'value' && node.value.value !== null),
      otherwise: `an ${EXPERIMENT_SALT} that is not a plain literal salts with its syntax tree, not its value.`,
      hint: 'Set it to text in quotes.',
    },
    {
      agrees: ({node}) =>
        node.kind !== 'set' ||
        node.name !== EXPERIMENT_SALT ||
        node.value.kind !== 'value' ||
        isAscii(JSON.stringify(node.value.value)),
      otherwise: ASCII_ONLY,
      hint: 'Use only ASCII in salts.',
    },
  ],
  draws: [
    TEXT_SALT,
    UNSHARED_UNIT,
    {
      agrees: (call) =>
        [call.of('salt'), call.of('full_salt'), ...hashedParts(call)].every(({options = []}) =>
          isAscii(JSON.stringify(toJsonValue(options))),
        ),
      otherwise: ASCII_ONLY,
      hint: 'Use only ASCII in salts, in units and in the choices of bernoulliFilter.',
    },
    {
      agrees: (call) => hashedParts(call).every((part) => !mayHoldWholeFloat(part)),
      otherwise: 'a float that is whole, such as the result of 4 / 2, is hashed as "2.0", and here as "2".',
      hint: 'Wrap it in round(), or declare the inputs that it is made from as "int" under "attributes" in experiment.yaml.',
    },
  ],
  operators: {
    ...each([
      'not',
      'equals',
      '<',
      '<=',
      '>',
      '>=',
      'sum',
      'negative',
      '/',
      '%',
      'min',
      'max',
      'round',
      'exp',
      'sqrt',
      'length',
    ]),
    ...each(['uniformChoice', 'weightedChoice', 'bernoulliTrial', 'bernoulliFilter', 'randomFloat']),
    ...each(['and', 'or', 'coalesce'], WRITTEN_OPERANDS),
    ...each(['sample', 'fastSample'], integers('draws')),
    randomInteger: [integers('min', 'max')],
    product: [
      {
        agrees: ({operands}) =>
          !operands.some((a) => mayBe(a, 'text', 'list')) || !operands.some((a) => mayBe(a, 'float')),
        otherwise: 'text or a list cannot be repeated by a float, even a whole one, so this script fails.',
      },
    ],
    index: [
      {
        agrees: ({of}) =>
          !(mayBe(of('base'), 'list', 'unknown') && mayBe(of('index'), 'float')) &&
          !(mayBe(of('base'), 'map') && mayBe(of('index'), 'list', 'map')),
        otherwise: 'a float as the index of a list, or a list or map as a key, makes the script fail.',
      },
    ],
    map: [
      {
        agrees: ({node, role}) => role === 'assigned' || argument(node, 'salt') !== undefined,
        otherwise: 'map() fails unless it is the whole value of an assignment.',
        hint: 'Assign it to a variable first, or write it as JSON after "@".',
      },
    ],
  },
}
