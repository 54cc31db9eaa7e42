import {cpSync, existsSync, readdirSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {parse} from 'yaml'
import {commandReference} from '../scripts/command-reference.js'
import * as library from '../src/index.js'
import {cli, commitAll, git} from './support/cli.js'
import {folder, read, ROOT, write} from './support/projects.js'

const README = read(ROOT, 'README.md')
const PAGES = readdirSync(path.join(ROOT, 'docs')).filter((name) => name.endsWith('.md'))

function withExamples(from = '') {
  const root = folder()
  cpSync(path.join(ROOT, 'examples', from), path.join(root, from ? '' : 'examples'), {recursive: true})
  return root
}

describe('the README', () => {
  const blocks = (language) =>
    [...README.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) => text)
  const argumentsOf = (line) =>
    line
      .replace(/^.*?(?:npm run -s |npx )?experiment(-data)? (?:-- )?/, (_, data) => (data ? 'data ' : ''))
      .replace(/\s+#.*/, '')

  it.each(blocks('console').map((text) => text.split(/\n([^]*)/)))('shows the real output of %s', (command, output) => {
    expect(cli(withExamples(), argumentsOf(command)).stdout).toBe(output)
  })

  it('has commands that work, in order', () => {
    const root = withExamples()
    const players = Array.from({length: 200}, (_, id) => `${id},${id % 2 ? 'new' : 'control'},${id % 3 === 0}\n`)
    write(root, {'players.csv': `userid,version,retained\n${players.join('')}`})
    const commands = blocks('sh')
      .flatMap((text) => text.split('\n'))
      .filter((line) => /(?:^|npx |run -s )experiment(?:-data)? /.test(line))
    expect(commands.length).toBeGreaterThan(6)
    for (const command of commands) expect(cli(root, argumentsOf(command)).status, command).toBe(0)
  })

  it('lists every page', () => {
    expect(PAGES.filter((page) => !README.includes(`(docs/${page})`))).toEqual([])
  })
})

it('has no broken link', () => {
  for (const page of ['README.md', ...PAGES.map((name) => `docs/${name}`)]) {
    for (const [, file, anchor] of read(ROOT, page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = file ? path.join(ROOT, path.dirname(page), file) : path.join(ROOT, page)
      expect(existsSync(target), `${page} links to ${file}`).toBe(true)
      if (anchor)
        expect(
          [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replaceAll(' ', '-')),
        ).toContain(anchor)
    }
  }
})

it('has a current command reference, with examples for every command', () => {
  const reference = commandReference()
  expect(read(ROOT, 'docs/commands.md')).toBe(reference)
  expect(reference.match(/^EXAMPLES/gm).length).toBe(reference.match(/^### /gm).length)
})

it('describes every export of the library', () => {
  expect(Object.keys(library).filter((name) => !read(ROOT, 'docs/library.md').includes(`\`${name}`))).toEqual([])
})

describe('the example workflow', () => {
  const {steps} = parse(read(ROOT, 'examples/github-actions/experiments.yml')).jobs.check
  const commands = steps.flatMap(({run}) => /^experiment ([^>]*[^> ])/.exec(run ?? '')?.[1] ?? [])

  it.each(['storefront', 'regional-launch'])('passes on %s', (example) => {
    const root = withExamples(example)
    cli(root, 'hash --write')
    commitAll(root)
    const base = git(root, 'rev-parse', 'HEAD').trim()
    expect(
      commands.map((command) => [command.split(' ')[0], cli(root, command.replace('"$BASE"', base)).status]),
    ).toEqual([
      ['lint', 0],
      ['hash', 0],
      ['test', 0],
      ['simulate', 0],
      ['diff', 0],
    ])
  })

  it('fails a change of weights', () => {
    const root = commitAll(withExamples('storefront'))
    write(root, {'experiments/banner.yaml': read(root, 'experiments/banner.yaml').replace('weight: 50', 'weight: 80')})
    expect(cli(root, commands.at(-1).replace('"$BASE"', 'HEAD'))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('the weights changed'),
    })
  })
})
