import {spawnSync} from 'node:child_process'
import {chmodSync} from 'node:fs'
import path from 'node:path'
import {expect, it} from 'vitest'
import {parse} from 'yaml'
import {BIN, cli, commitAll, ENV} from './support/cli.js'
import {folder, read, ROOT, write} from './support/projects.js'

const {steps} = parse(read(ROOT, 'examples/github-actions/experiments.yml')).jobs.check
const PRICING = 'experiments/pricing.yaml'

function repository() {
  const root = folder({[PRICING]: 'traffic: 5\nvariants: [control, annual]\n'})
  expect(cli(root, 'hash --write').status).toBe(0)
  return commitAll(root)
}

/** Runs the steps as a runner would, with this build in place of the one that they install. */
function runWorkflow(cwd) {
  const runner = folder({experiment: `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`})
  chmodSync(path.join(runner, 'experiment'), 0o755)
  const summary = path.join(runner, 'summary.md')
  const env = {...ENV, PATH: runner + path.delimiter + ENV.PATH, BASE: 'HEAD', GITHUB_STEP_SUMMARY: summary}
  const failed = steps
    .filter(({name, run}) => run && name !== 'Install')
    .filter(({run}) => spawnSync('bash', ['-e', '-c', run], {cwd, env}).status !== 0)
  return {failed: failed.map(({name}) => name), summary: read(summary)}
}

it('passes a ramp, in a project with no tests', () => {
  const root = repository()
  expect(cli(root, 'ramp pricing 50').status).toBe(0)
  expect(runWorkflow(root)).toEqual({failed: [], summary: expect.stringContaining('nobody switches')})
})

it('fails a reshuffle until it is accepted', () => {
  const root = repository()
  write(root, {[PRICING]: `${read(root, PRICING)}salt: again\n`})
  expect(runWorkflow(root).failed).toEqual(['Lint', 'Check the lock', 'Show who moves'])
  expect(cli(root, 'hash --write --accept pricing').status).toBe(0)
  expect(runWorkflow(root)).toEqual({failed: [], summary: expect.stringContaining('accepted')})
})
