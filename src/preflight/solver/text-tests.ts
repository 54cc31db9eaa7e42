// `ends-with` and `contains` pick out no range of strings, so they are checked beside the formula.
import type {Expression} from '../../core/model/expression.js'
import {type PointSet, successor} from './sets.js'

/** What a solution requires of one attribute's text. */
export interface TextTest {
  attribute: string
  part: string
  atEnd: boolean
  holds: boolean
}

/** The test, if the term is one of an attribute against a literal. */
export function textTest(term: Expression, holds: boolean): TextTest | undefined {
  if (term.kind !== 'call' || !['ends-with', 'contains'].includes(term.name)) return undefined
  const [subject, part] = term.args
  if (subject?.kind !== 'attribute' || part?.kind !== 'literal') return undefined
  return {attribute: subject.name, part: String(part.value), atEnd: term.name === 'ends-with', holds}
}

const meets = (text: string, {part, atEnd}: TextTest): boolean => (atEnd ? text.endsWith(part) : text.includes(part))

/** The longest ending that is required, and the parts that must stand anywhere. */
function required(tests: TextTest[]): {ending: string; parts: string[]} {
  const wanted = tests.filter(({holds}) => holds).sort((a, b) => b.part.length - a.part.length)
  return {
    ending: wanted.find(({atEnd}) => atEnd)?.part ?? '',
    parts: wanted.filter(({atEnd}) => !atEnd).map(({part}) => part),
  }
}

/** What every string in a range starts with. */
function sharedStart(from: string, before = ''): string {
  let length = 0
  while (length < from.length && from[length] === before[length]) length++
  const endsWithNext = before.length === length + 1 && before.charCodeAt(length) === from.charCodeAt(length) + 1
  return from.slice(0, endsWithNext ? length + 1 : length)
}

/** False only if no string in the domain passes all the tests. */
export function mayPass(tests: TextTest[], domain: PointSet): boolean {
  const {ending, parts} = required(tests)
  const allows = (start: string): boolean =>
    tests.every((test) =>
      test.atEnd
        ? meets(ending, test) === test.holds
        : test.holds || ![start, ending, ...parts].some((piece) => meets(piece, test)),
    )
  for (let i = 0; i < domain.length; i += 2) {
    const [from, before] = [domain[i] as string, domain[i + 1] as string | undefined]
    const single = before === successor(from)
    if (single ? tests.every((test) => meets(from, test) === test.holds) : allows(sharedStart(from, before)))
      return true
  }
  return false
}

/** The stem with all that the tests require. Joints keep the pieces from spelling something that is forbidden. */
export function completions(stem: string, tests: TextTest[]): string[] {
  const {ending, parts} = required(tests)
  const pieces = [stem, ...parts.filter((part) => !ending.includes(part)), ending]
  return tests.length === 0 ? [] : ['', '-', '_'].map((joint) => pieces.join(joint))
}
