import {expect, it} from 'vitest'
import {table} from '../../src/views/layout/table.js'
import {paragraph} from '../../src/views/layout/text.js'
import {onTerminal} from './terminal.js'

const PATH = 'experiments/a-folder/a-long-name.yaml'

it('wraps nothing in a pipe', () => {
  const text = 'word '.repeat(50).trim()
  expect(paragraph(text)).toBe(`${text}\n`)
  expect(table([['a', text]], {align: 'll'})).toBe(`  a  ${text}\n`)
})

it('lets a path or a command overflow a narrow terminal', () => {
  onTerminal(20)
  expect(paragraph(`See ${PATH} and run "experiment diff --base HEAD". Next: experiment report a --env staging`)).toBe(
    `See\n${PATH}\nand run\n"experiment diff --base HEAD".\nNext:\nexperiment report a --env staging\n`,
  )
})

it('wraps a cell between words, and stacks a table whose words do not fit', () => {
  onTerminal(20)
  expect(table([['a', 'one two three four five']], {align: 'll'})).toBe('  a  one two three\n     four five\n')
  expect(table([[PATH, '12']], {header: ['File', 'Users']})).toBe(`  ${PATH}\n    Users: 12\n`)
})
