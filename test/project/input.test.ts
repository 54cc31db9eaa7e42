import path from 'node:path'
import iconv from 'iconv-lite'
import {describe, expect, it} from 'vitest'
import {assign} from '../../src/index.js'
import {Decoder} from '../../src/project/disk/encoding.js'
import {parseMoment} from '../../src/core/base/time.js'
import {readUsers} from '../../src/project/tables/users.js'
import {idColumnNames} from '../../src/core/base/columns.js'
import {diagnose, folder, load} from '../support/projects.js'

const SAVED = {
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 LE with CRLF': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => iconv.encode(text, 'win1252'),
  'old Mac line ends': (text) => Buffer.from(text.replaceAll('\n', '\r')),
}

describe.each(Object.entries(SAVED))('%s', (_, save) => {
  const text = 'variants:\n  - {name: a, params: {text: Café €5}}\n'

  it("gives the clean file's result", async () => {
    expect(assign(await load({'experiments/e.yaml': save(text)}), '1').experiments.e.params).toEqual({text: 'Café €5'})
  })

  it('decodes the same a byte at a time, and encodes back to the same bytes', () => {
    const decoder = new Decoder()
    const decoded =
      [...save(text)].map((byte) => decoder.write(Buffer.of(byte))).join('') + decoder.write(Buffer.alloc(0), true)
    expect(decoded).toBe(text)
    const whole = new Decoder()
    expect(whole.encode(whole.write(save(text), true))).toEqual(save(text))
  })
})

async function idsIn(name, content) {
  const ids = []
  for await (const users of readUsers(path.join(folder({[name]: content}), name), idColumnNames('userid')))
    ids.push(...users.map(({id}) => id))
  return ids
}

describe('a file of users', () => {
  it.each([
    ['a.txt', '\n007\n 9007199254740993 \n\nuser'],
    ['a.txt', 'User ID\n007\n9007199254740993\nuser\n'],
    ['a.csv', '007\n9007199254740993\nuser\n'],
    ['a.csv', 'Export of users;;\n\nPlan;USER_ID;\nfree;007;\n"a;""b""\nc";9007199254740993\n;;\nfree;"user"\n'],
    ['a.csv', 'sep=,\r\n"id","note"\r\n"007","x"\r\n9007199254740993\r\nuser,\r\n'],
    ['export', 'plan\tuser-id\nx\t007\nx\t9007199254740993\nx\tuser\n'],
    ['a.jsonl', '{"userid": "007"}\n\n{"x": [1], "ID": 9007199254740993}\n{"user": "user"}'],
  ])('keeps IDs exact: %s %j', async (name, content) => {
    expect(await idsIn(name, content)).toEqual(['007', '9007199254740993', 'user'])
  })

  it.each([
    ['a.csv', 'id,plan\n1,x\n1.23457E+17,x\n', /a\.csv:3: The ID 1\.23457E\+17 was turned into scientific notation/],
    ['a.csv', 'customer,plan\n1,x\n', /:1: No column is named as the user ID/],
    ['a.csv', 'id,plan\n1,x,y\n', /:2: This row has 3 cells/],
    ['a.csv', 'id,plan\n1,"x\n2,y\n', /:2: A quoted cell that starts on this line is never closed/],
    ['a.csv', 'id,plan\n,x\n', /:2: The user ID is missing/],
    ['a.jsonl', '{"id": 1}\n{"id": \n', /:2: This is not JSON/],
    ['a.txt', '1\n<<<<<<< HEAD\n2\n', /:2: This is a mark left by a merge conflict/],
    ['a.txt', Buffer.from('12\n', 'utf16le'), /UTF-16 without a byte-order mark/],
  ])('names the line and the cause: %s %j', async (name, content, message) => {
    await expect(idsIn(name, content)).rejects.toThrow(message)
  })

  it('finds Windows-1252 that first shows deep in a long file', async () => {
    const ids = await idsIn('a.txt', iconv.encode(`${'1234567\r\n'.repeat(30_000)}José`, 'win1252'))
    expect([ids.length, ids.at(-1)]).toEqual([30_001, 'José'])
  })
})

describe('a date', () => {
  it.each([
    '2026-03-25',
    '2026/3/25',
    '25/03/2026',
    '03/25/2026',
    '25 Mar 2026',
    'March 25, 2026',
    '2026-03-24T19:00:00-05:00',
    '2026-03-25 12:00 AM',
  ])('%s', (text) => {
    expect(parseMoment(text)).toBe(Date.UTC(2026, 2, 25))
  })

  it.each([
    ['03/04/2026', 'ambiguous'],
    ['25/03/26', 'ambiguous'],
    ['2026-02-30', 'not a date'],
    ['2026-03-25T25:00', 'not a date'],
    ['46106', 'not a date'],
  ])('%s is %s', (text, cause) => {
    expect(() => parseMoment(text)).toThrow(cause)
  })
})

describe('a limit is refused by name', () => {
  const laughs = Array.from({length: 12}, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`)

  it.each([
    ['16 MiB', 'e.yaml', `# ${'x'.repeat(2 ** 24)}`],
    ['200 levels', 'e.yaml', '['.repeat(100_000)],
    ['200 levels', 'e.yaml', '- '.repeat(100_000)],
    ['200 levels', 'e.json', '['.repeat(100_000)],
    ['200 levels', 'e.yaml', `variants: [a]\nwhen: ${'(not '.repeat(100_000)}`],
    ['aliases', 'e.yaml', ['a0: &a0 x', ...laughs].join('\n')],
    ['1,000,000 segments', 'e.yaml', 'namespace: n\nsegments: 1000001'],
    ['100,000 cells', 'e.yaml', {factors: Object.fromEntries(Array.from({length: 17}, (_, i) => [`f${i}`, [1, 2]]))}],
  ])('%s (%#)', async (limit, name, content) => {
    expect(await diagnose({[`experiments/${name}`]: content})).toMatchObject([
      {code: 'syntax', message: expect.stringContaining(limit)},
    ])
  })
})

it('keeps versions and leading zeros in params', async () => {
  const project = await load({
    'experiments/e.yaml':
      'variants: [{name: a, params: {min_version: 4.10, versions: [4.9, 4.10], zip: 01234, rate: 0.10}}]',
  })
  expect(assign(project, '1').experiments.e.params).toEqual({
    min_version: '4.10',
    versions: ['4.9', '4.10'],
    zip: '01234',
    rate: 0.1,
  })
})

it.each(['Export\nuserid\nalice\n', 'Staff\nID\nalice@example.com\n'])(
  'takes one word above a header for a title (%#)',
  async (text) => {
    const ids = []
    for await (const users of readUsers(path.join(folder({'x.csv': text}), 'x.csv'), idColumnNames('userid')))
      ids.push(...users.map(({id}) => id))
    expect(ids).toEqual([text.split('\n')[2]])
  },
)

it('refuses UTF-8 with a stray byte, which Windows-1252 would garble', () => {
  expect(() => new Decoder().write(Buffer.concat([Buffer.from('Café '), Buffer.of(0xe9, 0x20)]), true)).toThrow(
    'mixes UTF-8',
  )
})
