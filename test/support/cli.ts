import {spawn, spawnSync} from 'node:child_process'
import {once} from 'node:events'
import path from 'node:path'
import {onTestFinished} from 'vitest'
import {ROOT} from './projects.js'

export const BIN = path.join(ROOT, 'bin/experiment.cjs')
/** Node reads NODE_EXTRA_CA_CERTS at every start, which can double its time. */
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(EXPERIMENT_|FORCE_COLOR|NO_COLOR|NODE_EXTRA_CA_CERTS)/.test(name)),
)

const words = (args) => (typeof args === 'string' ? args.split(' ') : args)

export function cli(cwd, args, {env = {}, input = ''} = {}) {
  const {status, stdout, stderr} = spawnSync(process.execPath, [BIN, ...words(args)], {
    cwd,
    env: {...ENV, ...env},
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  return {status, stdout, stderr, json: () => JSON.parse(stdout)}
}

/** The environment in which the named streams, such as `{stdout: 40}`, pass for terminals of so many columns. */
export function terminal(widths) {
  const code = Object.entries(widths).map(
    ([name, columns]) =>
      `Object.assign(process.${name}, {isTTY: true, columns: ${columns}, getWindowSize: () => [${columns}, 24]})`,
  )
  return {NO_COLOR: '1', NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(code.join(';'))}`}
}

/** Starts a command that the test may signal. It is ended with the test. */
export function start(cwd, args, env = {}) {
  const child = spawn(process.execPath, [BIN, ...words(args)], {cwd, env: {...ENV, ...env}})
  const exited = once(child, 'close').then(([status]) => status)
  const output = {stdout: '', stderr: ''}
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text))
  onTestFinished(async () => {
    child.kill('SIGKILL')
    await exited
  })
  return {child, exited, output}
}

export function git(cwd, ...args) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  const {status, stdout, stderr} = spawnSync('git', [...identity, ...args], {cwd, encoding: 'utf8'})
  if (status !== 0) throw new Error(stderr)
  return stdout
}

export function commitAll(cwd) {
  git(cwd, 'init', '-q')
  git(cwd, 'add', '.')
  git(cwd, 'commit', '-qm', 'commit')
  return cwd
}
