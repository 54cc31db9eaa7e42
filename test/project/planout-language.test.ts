import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {compile, decompile} from '../../src/index.js'
import official from '../fixtures/official-compiler.json'
import {seeded} from '../support/generators.js'

const get = (name) => ({op: 'get', var: name})
const valueOf = (expression) => compile(`x = ${expression};`).seq[0].value

describe('compile', () => {
  it.each(official)("gives the official compiler's JSON, key for key (%#)", ({source, code}) => {
    expect(JSON.stringify(compile(source))).toBe(JSON.stringify(code))
  })

  it('lets unary minus take a whole product, even on the right of one', () => {
    const product = (...values) => ({op: 'product', values})
    expect(valueOf('a * -b * c')).toEqual(product(get('a'), {op: 'negative', value: product(get('b'), get('c'))}))
  })

  it('lets a line end, or the end of a block, stand for a semicolon', () => {
    expect(compile('a.b = 1\nif (a.b) { c = 2 }')).toEqual(compile('a.b = 1; if (a.b) { c = 2; }'))
  })

  it('compiles switch to cond', () => {
    expect(compile('switch { a => x = 1; b => return false; }')).toEqual(
      compile('if (a) { x = 1; } else if (b) { return false; }'),
    )
  })

  it.each([
    ['a = 1;\nb = ;', 'script:2:5: Expected a value, but found ";".'],
    ['a = 1 b = 2', 'script:1:7: Expected ";", but found "b".'],
    ["a = 'open", 'script:1:5: This string is never closed.'],
    ['a = “x”;', 'script:1:5: This is a typographic quote'],
    ['if (a) {\n  b = 1;', 'script:2:9: Expected "}", but the script ends.'],
    ['a = @{1: 2};', 'script:1:7: Expected a key in quotes'],
    [`a = ${'['.repeat(500)}`, 'nests more than 200'],
    [`a = 1${' + 1'.repeat(50_000)};`, 'nests more than 200'],
  ])('says where a script does not parse (%#)', (source, message) => {
    expect(() => compile(source)).toThrow(message)
  })
})

describe('decompile', () => {
  const name = fc.constantFrom('a', 'b.c', 'iffy', '_x')
  const {script} = fc.letrec((tie) => ({
    expression: fc.oneof(
      {maxDepth: 4},
      fc.oneof(
        name,
        fc.constantFrom(
          '1',
          '.5',
          '1e21',
          'null',
          'true',
          `'it"s'`,
          `"it's \\" \\n"`,
          '@{"k": [-1, null, \'q"\']}',
          '@-2',
          'f()',
        ),
      ),
      fc
        .tuple(
          tie('expression'),
          fc.constantFrom('||', '&&', '??', '==', '!=', '<', '>=', '+', '-', '*', '/', '%'),
          tie('expression'),
        )
        .map((parts) => parts.join(' ')),
      fc
        .tuple(
          fc.constantFrom(
            '- %',
            '!%',
            '(%)',
            '[%]',
            '[%, 1]',
            'a[%]',
            '(%)[0]',
            'f(%)',
            'f(%, 2)',
            'f(k=%, j=1)',
            'sum(%, 1, 2)',
          ),
          tie('expression'),
        )
        .map(([form, inner]) => form.replace('%', () => inner)),
    ),
    statement: fc.oneof(
      {maxDepth: 3},
      fc.tuple(name, tie('expression')).map(([variable, value]) => `${variable} = ${value};`),
      tie('expression').map((value) => `return ${value};`),
      fc
        .tuple(
          fc.array(fc.tuple(tie('expression'), tie('script')), {minLength: 1, maxLength: 2}),
          fc.option(tie('script')),
        )
        .map(
          ([branches, otherwise]) =>
            branches.map(([test, body]) => `if (${test}) {${body}}`).join(' else ') +
            (otherwise === null ? '' : ` else {${otherwise}}`),
        ),
    ),
    script: fc.array(tie('statement'), {maxLength: 3}).map((statements) => statements.join('\n')),
  }))

  it('prints source that compiles to the same code', () => {
    fc.assert(
      fc.property(script, (source) => {
        expect(compile(decompile(compile(source)))).toEqual(compile(source))
      }),
      seeded(1500),
    )
  })

  it('refuses what source cannot say, rather than print something else', () => {
    const assigning = (variable, value) => ({op: 'seq', seq: [{op: 'set', var: variable, value}]})
    expect(() => decompile(assigning('a', `both ' and "`))).toThrow('no way to write the text')
    expect(() => decompile(assigning('two words', 1))).toThrow('no way to write the name')
  })
})
