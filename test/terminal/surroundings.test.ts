// What a command does whatever its streams, its working folder and the app around it.
import {spawnSync} from 'node:child_process'
import {existsSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {BIN, cli, commitAll, ENV} from '../support/cli.js'
import {diagnose, folder, places, read} from '../support/projects.js'

const shell = (cwd, line) =>
  spawnSync('bash', ['-c', `experiment() { "${process.execPath}" "${BIN}" "$@"; }; ${line}`], {
    cwd,
    env: ENV,
    encoding: 'utf8',
  })

describe.skipIf(process.platform !== 'linux')('broken streams', () => {
  const sides = () =>
    folder({'a/experiments/e.yaml': 'variants: [x, y]', 'b/experiments/e.yaml': 'salt: other\nvariants: [x, y]'})
  const gate = 'experiment diff a b --users 500 --max-switched 1 --set unread=1'

  it.each(['2>&1 >/dev/null | true', '| true', '2>&1 | true', '2>/dev/full', '2>&-'])(
    'leave a gate failing: %s',
    (tail) => {
      expect(shell(sides(), `${gate} ${tail}; exit \${PIPESTATUS[0]}`).status).toBe(1)
    },
  )

  it.each([
    'lint a --json >/dev/full',
    'lint --help >/dev/full',
    'assign a --ids ids >/dev/full',
    'assign a --ids ids >out',
  ])('make output that is cut off exit 2: %s', (line) => {
    const {status, stderr} = shell(sides(), `seq 5000 >ids; ulimit -f 1; experiment ${line}`)
    expect(status).toBe(2)
    expect(stderr).toMatch(/Cannot write to stdout/)
    expect(stderr).not.toMatch(/bug|\n\s+at /)
  })

  it('stop an endless stream once its reader has left', () => {
    const {status, stdout} = shell(
      sides(),
      'yes 7 | experiment assign a --ids - --json | head -1; exit ${PIPESTATUS[1]}',
    )
    expect([status, JSON.parse(stdout).user]).toEqual([0, '7'])
  })
})

describe('the working folder', () => {
  const project = {
    'experiment.yaml': 'runtime: planout-js',
    'experiments/web/e.yaml': 'variants: [a, b]',
    'src/app.js': '',
  }

  it.each(['experiments', 'experiments/web', 'src'])('finds the project from %s', (inside) => {
    const cwd = path.join(folder(project), inside)
    expect(cli(cwd, 'assign --user 1 --json').json().experiments.e.runtime).toBe('planout-js')
    expect(cli(cwd, 'list --json').json().experiments).toHaveLength(1)
  })

  it('does not leave its repository', () => {
    const inner = commitAll(path.join(folder(project), 'src'))
    expect(cli(inner, 'lint').status).toBe(2)
  })

  it('names the project around a folder that was given', () => {
    const {status, stderr} = cli(folder(project), 'lint src')
    expect(status).toBe(2)
    expect(stderr).toContain('the project that it lies in, "."')
  })

  it('takes --project on every command that reads one, but not beside a path', () => {
    const root = folder(project)
    for (const command of [
      'lint',
      'hash',
      'simulate --users 10',
      'assign --user 1',
      'list',
      'diff --to-runtime planout --users 10',
    ])
      expect(cli(folder(), [...command.split(' '), '--project', root]).status, command).toBe(0)
    expect(cli(root, 'lint . --project .').status).toBe(2)
  })

  it('gives GitHub paths from the root of the repository', () => {
    const cwd = path.join(commitAll(folder({'ab/experiments/s.planout': 'if (a) { x = 1;'})), 'ab')
    expect(cli(cwd, 'lint --format github').stdout).toContain('file=ab/experiments/s.planout,')
    const [{results, tool}] = cli(cwd, 'lint --format sarif').json().runs
    expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toBe('ab/experiments/s.planout')
    expect(results[0].message.text).toContain('"}}"')
    expect(tool.driver.rules.filter(({fullDescription, help}) => !fullDescription.text || !help.text)).toEqual([])
    expect(cli(cwd, 'lint --json').json().diagnostics[0].file).toBe('experiments/s.planout')
  })
})

describe('init in an app', () => {
  it('leaves its tests/ alone', () => {
    const root = folder({'tests/fixture.json': '{"rows": 1}'})
    expect(cli(root, 'init --yes').status).toBe(0)
    expect(cli(root, 'lint --max-warnings 0').status).toBe(0)
    expect(cli(root, 'test --json').json().passed).toBe(1)
    expect(cli(root, 'test experiment-tests/chat.yaml --json').json().passed).toBe(1)
    expect(read(root, 'tests/fixture.json')).toBe('{"rows": 1}')
  })

  it.each(['experiments/notebook.py', 'lists/prices.csv', 'rules.json'])(
    'writes nothing beside a foreign %s',
    (file) => {
      const root = folder({[file]: 'item,price\ntea,3\n'})
      expect(cli(root, 'init --yes').stderr).toContain('experiment init ab-tests')
      expect(existsSync(path.join(root, 'experiment.yaml'))).toBe(false)
    },
  )

  it('points to the tests key where a project met them', async () => {
    const [found, ...others] = await diagnose({'experiments/e.yaml': 'variants: [a, b]', 'tests/f.json': '{"rows": 1}'})
    expect([found.hint, others]).toEqual([expect.stringContaining('tests: experiment-tests'), []])
    expect(await places({'experiment.yaml': 'tests: ../other'})).toEqual(['schema experiment.yaml:1:8'])
  })
})

describe('files that are not what they should be', () => {
  const rule = (id) => `{"ID": "${id}", "when": "true", "Config": {}}`

  it.each([
    ['rules.json', `${rule('a')},\n${rule('b')},\n`, 'Put "[" at the start of the file and "]" at its end.'],
    ['rules.yaml', `${rule('a')},\n${rule('b')}\n`, 'Put "[" at the start of the file and "]" at its end.'],
    ['rules.json', `${rule('a')}\n${rule('b')}\n`, 'and a comma between the items.'],
    ['rules.json', `"rules": [${rule('a')}]`, 'Put "{" at the start of the file and "}" at its end.'],
  ])('says what a pasted %s lacks', async (name, text, hint) => {
    expect(await diagnose({[name]: text})).toMatchObject([{code: 'syntax', hint: expect.stringContaining(hint)}])
  })

  it('names a planout4j namespace', async () => {
    const text = 'namespace: {unit: id}\nexperiment_definitions:\n  - assign: !planout |\n      a = 1;\n'
    expect(await diagnose({'experiments/n.yaml': text})).toMatchObject([
      {message: expect.stringContaining('planout4j')},
    ])
  })

  it('limits the text that aliases add', async () => {
    const text = `variants:\n  - name: a\n    params: {s: &s ${'x'.repeat(1e5)}, l: [${Array(200).fill('*s')}]}\n`
    expect(await diagnose({'experiments/e.yaml': text})).toMatchObject([
      {message: expect.stringContaining('16 MiB of text')},
    ])
  })
})

describe('a RocketBucket config', () => {
  const config = (bucket, server = '{"port": 8080}', enabled = true) => ({
    // One bucket takes every user here, which draws advice of its own.
    'experiment.yaml': 'lint: {no-contrast: off, unreachable: off}',
    'experiments/c.json': `{"server": ${server}, "experiments": [{"name": "on", "enabled": ${enabled}, "buckets": [${bucket}]}]}`,
  })
  const whole = '{"name": "a", "percent": 100}'

  it.each([
    [config('{"name": "a", "percent": 100.0}'), 'an integer'],
    [config('{"name": "a", "percent": 1e2}'), 'an integer'],
    [config('{"name": 1, "percent": 100}'), 'a string'],
    [config('{"name": "a", "percent": 100, "data": [{"name": "n", "value": [5]}]}'), 'a string'],
    [config(whole, '{}'), 'no "port"'],
  ])('is warned of where production refuses it: %#', async (files, cause) => {
    expect(await diagnose(files)).toMatchObject([{code: 'not-portable', message: expect.stringContaining(cause)}])
  })

  it.each([
    config(`${whole}, {"name": "b"}`),
    config('{"name": "a", "percent": 10}', undefined, false),
    config('{"name": "a"}', undefined, false),
  ])('passes where production loads it: %#', async (files) => {
    expect(await diagnose(files)).toEqual([])
  })

  it('cannot be started with percents that production would refuse', () => {
    const root = folder(config('{"name": "a", "percent": 10}', undefined, false))
    expect(cli(root, 'start on').stderr).toContain('total 10, not 100')
  })
})

it('warns that a misspelt unit gives everyone one arm, however users are named', () => {
  const root = folder({
    'experiments/e.yaml': {unit: 'userid', script: 's = uniformChoice(choices=[1, 2], unit=userId);'},
    'u.csv': 'userid\n1\n',
  })
  for (const users of ['--user 1', '--ids u.csv'])
    expect(cli(root, `assign ${users}`).stderr.replace(/\s+/g, ' ')).toMatch(
      /"userId" as null.*same arm.*ID is "userid"/,
    )
  expect(cli(root, 'assign --user 1 --set userId=1').stderr).toBe('')
})
