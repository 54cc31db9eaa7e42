import {once} from 'node:events'
import {cpSync, existsSync} from 'node:fs'
import path from 'node:path'
import stringWidth from 'string-width'
import {describe, expect, it} from 'vitest'
import {cli, start, terminal} from '../support/cli.js'
import {folder, read, ROOT} from '../support/projects.js'

const LONG = 'a-very-long-name-'.repeat(3)

describe('output', () => {
  it('fits a terminal of 80 columns, also with long and wide names', () => {
    const root = folder({
      [`experiments/${LONG}.yaml`]: {
        variants: [LONG, '日本語の名前'.repeat(9), 'c'].map((name, i) => ({
          name,
          params: {text: 'word '.repeat(38 + i)},
        })),
      },
      'controls.yaml': [{name: LONG, type: 'string', fallback: LONG}],
      'rules.yaml': ['first', 'second'].map((ID) => ({
        ID,
        when: `(one-of locale ${'"some-locale" '.repeat(12)})`,
        Config: {[LONG]: ID},
      })),
    })
    const commands = [
      '--help',
      'data --help',
      'lint',
      'simulate --users 500',
      'list',
      'hash',
      `data ${LONG}`,
      `report ${LONG}`,
      'diff --to-runtime planout-js --users 500',
      'assign --user 1',
      'simulate --users x',
    ]
    for (const command of commands) {
      const {stdout, stderr} = cli(root, command, {env: terminal({stdout: 80, stderr: 80})})
      expect(
        (stdout + stderr).split('\n').filter((line) => stringWidth(line) > 80 && !line.includes('$ experiment')),
        command,
      ).toEqual([])
    }
  })

  it('wraps each stream only if it is a terminal', () => {
    const lines = (widths) =>
      cli(ROOT, 'lint test', {env: terminal(widths)})
        .stderr.trimEnd()
        .split('\n')
    expect(lines({stdout: 30}).filter((line) => line.startsWith('  '))).toEqual([])
    expect(lines({stderr: 30}).filter((line) => line.length > 30 && !line.includes('"experiment '))).toEqual([])
  })

  it('lists the commands by stage of the work', () => {
    expect(cli(ROOT, '--help').stdout).toMatch(
      /WRITE[^]* init [^]*CHECK[^]* lint [^]*RUN[^]* ramp [^]*APP[^]* token sign [^]*RESULTS[^]* report [^]*OTHER\n +autocomplete .*\n +help /,
    )
  })

  it('has colour only where it is wanted', () => {
    const coloured = (env) => cli(ROOT, 'lint examples/mistakes', {env}).stdout.includes('\u001b[')
    expect([{}, {FORCE_COLOR: '1'}, {FORCE_COLOR: '1', NO_COLOR: '1'}].map(coloured)).toEqual([false, true, false])
  })

  it('ends quietly when its reader stops', async () => {
    const root = folder({'e.yaml': 'variants: [a, b]', 'ids.txt': '1\n'.repeat(200_000)})
    const {child, exited, output} = start(root, 'assign e.yaml --ids ids.txt --json')
    await once(child.stdout, 'data')
    child.stdout.destroy()
    expect([await exited, output.stderr]).toEqual([0, ''])
  })

  it('is a page that needs no network, for simulate', () => {
    const root = folder({
      'experiments/a.yaml': {salt: 's', variants: ['<i>', 'b']},
      'experiments/b.yaml': {salt: 's', variants: ['a', 'b']},
    })
    cli(root, 'simulate --users 1000 --html page.html')
    expect(read(root, 'page.html')).toMatch(/&lt;i&gt;[^]*✗ 1\.00/)
    expect(read(root, 'page.html')).not.toMatch(/<i>|<script|https?:/)
  })
})

it.each([
  ['simulat', 'Did you mean "simulate"?'],
  ['token sing', 'Did you mean "token sign"?'],
  ['lint --fromat json', 'Did you mean --format?'],
  ['simulate --users 0', '--users: Expected a whole number of at least 1'],
  ['simulate examples/storefront --id-format uid', 'not an ID format'],
  ['simulate examples/storefront --only baner', 'Did you mean "banner"?'],
  ['assign examples/storefront --user 1 --set country', '--set takes name=value'],
  ['lint test', 'nothing to read'],
])('experiment %s is exit 2, with the cause', (args, cause) => {
  expect(cli(ROOT, args)).toMatchObject({status: 2, stdout: '', stderr: expect.stringContaining(cause)})
})

it('loads the store only for commands that need it', () => {
  const root = folder({
    'watch.cjs':
      "process.on('exit', () => console.error(Object.keys(require.cache).filter((file) => /libsql|prom-client|inquirer/.test(file)).length))",
  })
  cpSync(path.join(ROOT, 'examples/storefront/experiments/banner.yaml'), path.join(root, 'experiments/banner.yaml'))
  const loaded = (args) =>
    Number(
      cli(root, args, {env: {NODE_OPTIONS: '--require ./watch.cjs'}})
        .stderr.split('\n')
        .findLast(Boolean),
    )
  expect(['lint', 'simulate --users 10', 'list'].map(loaded)).toEqual([0, 0, 0])
  expect(existsSync(path.join(root, '.experiment'))).toBe(false)
  expect(loaded('data banner')).toBeGreaterThan(0)
})
