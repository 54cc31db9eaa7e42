import {spawnSync} from 'node:child_process'
import {expect, it} from 'vitest'
import {ENV} from './support/cli.js'
import {folder, read, ROOT, write} from './support/projects.js'

const PAGE = read(ROOT, 'docs/tutorial.md')
const {name, version} = JSON.parse(read(ROOT, 'package.json'))
const TARBALL = `${name}-${version}.tgz`

// This build stands in for the installed tarball, since installing needs a network.
const PRELUDE = `exec 2>&1
npm() { test "$1" = install && test -f "$3"; }
npx() { bin=$1; shift; node "$TOOL/bin/$bin.cjs" "$@"; }
`

function shell(cwd, script) {
  const env = {...ENV, TOOL: ROOT, GIT_CONFIG_GLOBAL: '/dev/null'}
  return spawnSync('sh', ['-ec', PRELUDE + script], {cwd, env, encoding: 'utf8'})
}

/** The page wraps its lines as a terminal does, and a pipe does not. */
const unwrapped = (text) => text.replace(/\s+/g, ' ').trim()

/** Three dots stand for any text. */
function shownAs(output) {
  const parts = output.split('...').map((part) => unwrapped(part).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))
  return new RegExp(`^${parts.join('.*')}$`)
}

it('names the tarball of this version', () => {
  expect(PAGE).toContain(TARBALL)
})

it('can be followed word for word', {timeout: 120_000}, () => {
  const root = folder({[TARBALL]: ''})
  const failed = []
  for (const [, language, text] of PAGE.matchAll(/^```(\w+)\n([^]*?)^```/gm)) {
    if (language === 'sh') {
      const {status, stdout} = shell(root, text)
      expect(status, text + stdout).toBe(0)
    } else if (language === 'console') {
      for (const step of text.split(/^\$ /m).slice(1)) {
        const [command, output] = step.split(/\n([^]*)/)
        const {status, stdout} = shell(root, command)
        expect(unwrapped(stdout), command).toMatch(shownAs(output))
        if (status !== 0) failed.push([command, status])
      }
    } else {
      const [, file] = /^(?:#|\/\/) (\S+)/.exec(text)
      write(root, {[file]: text})
    }
  }
  expect(failed).toEqual([
    ['npx experiment lint', 1],
    ['npx experiment diff --base HEAD --max-switched 1', 1],
  ])
  expect(shell(root, 'git status --short').stdout).toBe('')
})
