import {describe, expect, it} from 'vitest'
import {CODES} from '../../src/core/base/problem.js'
import {cli} from '../support/cli.js'
import {codes, diagnose, folder, places, read, ROOT} from '../support/projects.js'

const CONTROLS = {'controls.yaml': '- {name: Chat, type: bool, fallback: false}\n'}
const script = (source) => ({'experiments/s.planout': source})

describe.each(['docs/lint.md', 'docs/advice.md'])('%s', (page) => {
  const filesIn = (text) =>
    Object.fromEntries([...text.matchAll(/^```\w+ (\S+)\n([^]*?)^```/gm)].map(([, name, content]) => [name, content]))
  const [introduction, ...entries] = read(ROOT, page).split(/^### /m)

  function strictCodes(example) {
    const files = {...filesIn(introduction), ...filesIn(example)}
    // The shared controls go only with rules, since nothing else sets them.
    if (!('rules.yaml' in files)) delete files['controls.yaml']
    return codes(files, {strict: true})
  }

  it('has an entry for each of its codes', () => {
    const own = Object.entries(CODES).filter(([, {kind}]) => (kind === 'advice') === (page === 'docs/advice.md'))
    expect(entries.map((entry) => entry.split('\n')[0]).sort()).toEqual(own.map(([code]) => code).sort())
  })

  it.each(entries.map((entry) => [entry.split('\n')[0], ...entry.split(/^(?:Bad|Good), /m).slice(1)]))(
    '%s',
    async (code, bad, good) => {
      expect(await strictCodes(bad)).toEqual([code])
      expect(await strictCodes(good)).toEqual([])
    },
  )
})

describe('a position', () => {
  it.each([
    ['plain', 'rules.yaml', '- ID: a\n  Config: {}\n  when: (and true\n    (= lcoale "x"))\n'],
    ['single-quoted', 'rules.yaml', `- {ID: a, Config: {}, when: '(or (= "it''s" locale) (= lcoale "x"))'}`],
    [
      'double-quoted',
      'rules.yaml',
      '- ID: a\n  Config: {}\n  when: "(or (= \\"\\u00e9\\x41\\U0001F600\\" locale) \\\n    \\n (= lcoale \\"x\\"))"\n',
    ],
    [
      'folded',
      'rules.yaml',
      '- ID: a\n  Config: {}\n  when: >- # lcoal\n    (and true\n\n       true\n    (= lcoale "x"))\n',
    ],
    [
      'literal, with CRLF',
      'rules.yaml',
      '- ID: a\r\n  Config: {}\r\n  when: |\r\n    ; note\r\n    (= lcoale "x")\r\n',
    ],
    [
      'JSON',
      'rules.json',
      '[{"ID": "😀", "Config": {},\n "when": "(or\\n\\t(= \\"\\ud83d\\ude00\\/\\" locale) (= lcoale \\"x\\"))"}]',
    ],
  ])('is exact inside a %s string', async (_, file, text) => {
    const lines = text.slice(0, text.indexOf('lcoale')).split('\n')
    const column = [...lines.at(-1)].length + 1
    expect(await diagnose({...CONTROLS, [file]: text})).toMatchObject([
      {line: lines.length, column, end_column: column + 6, hint: 'Did you mean "locale"?'},
    ])
  })
})

describe('one mistake gives one diagnostic', () => {
  const rule = {'rules.yaml': `- {ID: a, when: '(> posts 1)', Config: {Chat: true}}`}
  const posts = {'experiment.yaml': 'attributes: {posts: {type: int}}'}

  it.each([
    ['a misspelt required key', {'controls.yaml': '- {name: A, type: int, falback: 1}'}, 'schema controls.yaml:1:24'],
    [
      'a control that rules use',
      {...rule, ...posts, 'controls.yaml': '- {name: Chat, type: bol, fallback: no}'},
      'schema controls.yaml:1:22',
    ],
    ['controls that do not parse', {...rule, ...posts, 'controls.yaml': '- {name: Chat'}, 'syntax controls.yaml:1:14'],
    [
      'an attribute that rules use',
      {...rule, ...CONTROLS, 'experiment.yaml': 'attributes: {posts: {type: integer}}'},
      'schema experiment.yaml:1:28',
    ],
    ['a misspelt design', {'experiments/e.yaml': 'varaints: [a, b]'}, 'schema experiments/e.yaml:1:1'],
    [
      'a misspelt weight',
      {'experiments/e.yaml': 'variants: [{name: a, weight: 1}, {name: b, wieght: 1}]'},
      'schema experiments/e.yaml:1:44',
    ],
    [
      'a misspelt salt',
      script("x = 2 * bernoulliTrial(p=0.5, unit=userid, slat='x');"),
      'bad-arguments experiments/s.planout:1:44',
    ],
    [
      'two experiments of one name',
      {'experiments/a.yaml': 'variants: [x, y]', 'experiments/b.yaml': 'name: a\nvariants: [x, y]'},
      'duplicate-name experiments/b.yaml:1:7',
    ],
    [
      'a constant through a variable',
      script('odds = 50;\nx = bernoulliTrial(p=odds, unit=userid);'),
      'out-of-range experiments/s.planout:2:22',
    ],
    [
      'a merge conflict',
      {'experiments/e.yaml': 'goal: a\n<<<<<<< HEAD\nvariants: [a]\n=======\n>>>>>>> main\n'},
      'syntax experiments/e.yaml:2:1',
    ],
    [
      'a stray file',
      {'experiments/README.md': '#', 'experiments/.keep': '', 'experiments/notes.txt': 'hello'},
      'schema experiments/notes.txt:1:1',
    ],
    ['a damaged list', {...CONTROLS, 'lists/a.csv': 'id\n1\n1.2E+17\n'}, 'syntax lists/a.csv:3:1'],
  ])('%s', async (_, files, expected) => {
    expect(await places(files)).toEqual([expected])
  })
})

describe('shared-salt', () => {
  const draw = "bernoulliTrial(p=0.5, unit=userid, salt='s');"
  const copied = (when) => ({salt: 'copied', when, variants: ['a', 'b']})

  it.each([
    [script(`if (c == 'US') { a = ${draw} } if (c == 'PT') { b = ${draw} }`), []],
    [script(`if (c) { a = ${draw} return true; } b = ${draw}`), []],
    [script(`if (c) { a = ${draw} } if (d) { b = ${draw} }`), ['shared-salt']],
    [{'experiments/a.yaml': copied('(= platform "ios")'), 'experiments/b.yaml': copied('(= platform "web")')}, []],
    [
      {'experiments/a.yaml': copied('(= platform "ios")'), 'experiments/b.yaml': copied('(= locale "pt")')},
      ['shared-salt'],
    ],
  ])('is reported only where one user can reach both (%#)', async (files, expected) => {
    expect(await codes(files)).toEqual(expected)
  })
})

it('gives the real shares of a skewed split, and a name that works', async () => {
  const config = (name) => ({
    'experiments/c.json': {
      experiments: [
        {
          name,
          buckets: [
            {name: 'a', percent: 1},
            {name: 'b', percent: 99},
          ],
        },
      ],
    },
  })
  const [{message, hint}] = await diagnose(config('dark mode'))
  expect(message).toContain('4% to "a" (not 1%)')
  expect(await codes(config(/"(.*)"/.exec(hint)[1]))).toEqual([])
})

describe('silencing', () => {
  const mixed = 'x = a || b && c;\n'

  it('by comment reaches only the next line, and only that code', async () => {
    const source = `# experiment-ignore: mixed-precedence\n${mixed}${mixed}# experiment-ignore: shared-salt\n${mixed}`
    expect((await diagnose(script(source))).map(({line}) => line)).toEqual([3, 5])
  })

  it('by settings changes the severity, or leaves names alone', async () => {
    const files = (setting) => ({
      'experiment.yaml': `lint: {mixed-precedence: ${setting}}`,
      'experiments/a.planout': mixed,
      'experiments/b.planout': mixed,
    })
    expect(await codes(files('off'))).toEqual([])
    expect(await diagnose(files('{ignore: [a], severity: error}'))).toMatchObject([
      {file: 'experiments/b.planout', severity: 'error'},
    ])
  })
})

describe('the formats', () => {
  it('show a code frame', () => {
    const {status, stdout} = cli(folder(script('a = 1;\nb = uniformChoise(choices=[1], unit=userid);\n')), 'lint')
    expect([status, stdout.split('\n').slice(0, 5)]).toEqual([
      1,
      [
        'experiments/s.planout:2:5 error unknown-name',
        '  There is no operator "uniformChoise", so the script fails in production.',
        '  2 | b = uniformChoise(choices=[1], unit=userid);',
        '    |     ^^^^^^^^^^^^^',
        '  hint: Did you mean "uniformChoice"?',
      ],
    ])
  })

  it("keep users' text from becoming a workflow command or an escape sequence", () => {
    const name = '100%\n::error::\u001b[31m'
    const root = folder({'experiments/a,b.json': {variants: [name, name]}})
    expect(cli(root, 'lint --format github').stdout).toMatch(
      /^::error file=experiments\/a%2Cb\.json,line=1,col=\d+,endColumn=\d+,title=duplicate-name::.*100%25.*\n$/,
    )
    expect(cli(root, 'lint').stdout).not.toContain('\u001b')
  })

  it('keep API keys out of a code frame', () => {
    const {stdout} = cli(folder({'experiment.yaml': 'server: {api_keys: [too-short-a-secret]}'}), 'lint')
    expect(stdout).toContain('at least 32 characters')
    expect(stdout).not.toContain('too-short-a-secret')
  })

  it('give SARIF a URI and a rule for each result', () => {
    const [run] = cli(folder({'experiments/a b.planout': 'x = a || b && c;'}), 'lint --format sarif').json().runs
    const [{ruleIndex, level, locations}] = run.results
    expect([run.tool.driver.rules[ruleIndex].id, level]).toEqual(['mixed-precedence', 'warning'])
    expect(locations[0].physicalLocation).toEqual({
      artifactLocation: {uri: 'experiments/a%20b.planout'},
      region: {startLine: 1, startColumn: 5, endLine: 1, endColumn: 16},
    })
  })
})

describe('one mistake, or none', () => {
  const rule = (when) => ({...CONTROLS, 'rules.yaml': [{ID: 'a', when, Config: {Chat: true}}]})
  const draw = 'a = uniformChoice(choices=[1, 2], unit=userid);'
  const twoDraws = (one, other) => script(`if (${one}) {${draw}} if (${other}) {${draw}}`)

  it.each([
    ['an integer that would be rounded', script('a = userid == 9007199254740993;'), ['out-of-range']],
    [
      'the same, compiled',
      {'experiments/s.json': '{"op": "seq", "seq": [{"op": "set", "var": "a", "value": 9007199254740993}]}'},
      ['out-of-range'],
    ],
    ['an integer that is exact', script('a = userid == 9007199254740992;'), []],
    ['two spellings of one level', {'experiments/e.yaml': 'factors: {v: [4.1, 4.10]}'}, ['schema']],
    ['a factor named as the unit', {'experiments/e.yaml': 'factors: {userid: [1, 2]}'}, ['schema']],
    [
      'a colour read as a comment',
      {'experiments/e.yaml': 'variants:\n- name: a\n  params:\n    color: #ff0000\n'},
      ['schema'],
    ],
    ['a broken list', {...rule('(in-list "staff" user-id)'), 'lists/staff.csv': 'id\n1\n1.2E+17\n'}, ['syntax']],
    ['a quoted ID in a sample', rule('(in-sample-group "Chat" 50 "user-id")'), ['constant-unit']],
    ['misspelt attributes', {...rule('(> posts 1)'), 'experiment.yaml': 'atributes: {posts: {type: int}}'}, ['schema']],
    [
      'a misspelt name key',
      {...rule('true'), 'controls.yaml': '- {nme: Chat, type: bool, fallback: false}'},
      ['schema'],
    ],
    ['quotes in prose', {'experiments/e.yaml': 'description: “Buy now” vs “Get it”\nvariants: [a, b]'}, []],
    ['a stray note', {'experiments/notes.txt': 'Remember: ask: about it'}, ['schema']],
    ['ranges that do not meet', twoDraws('age < 18', 'age >= 18'), []],
    ['ranges that meet', twoDraws('age <= 18', '18 <= age'), ['shared-salt']],
    ['other platforms', twoDraws('os == "ios" || os == "android"', 'os == "web"'), []],
    ['a platform in common', twoDraws('os == "ios" || os == "web"', 'os != "ios"'), ['shared-salt']],
    ['tests of different inputs', twoDraws('age < 18 || vip', 'age >= 18'), ['shared-salt']],
    [
      'one unit in two spellings',
      {
        'experiments/a.yaml': {salt: 's', variants: ['a', 'b']},
        'experiments/b.yaml': {salt: 's', unit: 'user_id', variants: ['a', 'b']},
      },
      ['shared-salt'],
    ],
  ])('%s', async (_, files, expected) => {
    expect(await codes(files)).toEqual(expected)
  })

  it('fails a test whose context is misspelt', () => {
    const tests = [{name: 't', user: '1', context: {locle: 'pt'}, expect: {controls: {Chat: false}}}]
    expect(cli(folder({...rule('(= locale "pt")'), 'tests/t.yaml': tests}), 'test')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('Did you mean "locale"'),
    })
  })
})
