import fc from 'fast-check'
import {expect, test} from 'vitest'
import {lineDiff} from '../../src/authoring/steps/line-diff.js'

const text = (lines) => `${lines.join('\n')}\n`

test('changes that lie far apart get a hunk each, with three lines around them', () => {
  const hunks = lineDiff(text([...'abcdefghijkl']), text([...'aBcdefghijklm']))
  expect(hunks.map(({line, lines}) => [line, lines.map(({mark, text}) => mark + text).join('')])).toEqual([
    [1, ' a-b+B c d e'],
    [10, ' j k l+m'],
  ])
})

test('undoing the hunks on the new text gives the old one', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', 'c'), {minLength: 1, maxLength: 40, size: 'max'})
  const undoes = (before, after) => {
    const undone = [...after]
    for (const {line, lines} of lineDiff(text(before), text(after)).reverse()) {
      const without = (other) => lines.filter(({mark}) => mark !== other).map(({text}) => text)
      expect(undone.splice(line - 1, without('-').length, ...without('+'))).toEqual(without('-'))
    }
    expect(undone).toEqual(before)
  }
  fc.assert(fc.property(lines, lines, undoes), {seed: 1})
})
