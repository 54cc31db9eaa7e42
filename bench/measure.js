import {spawnSync} from 'node:child_process'
import {mkdirSync, writeFileSync} from 'node:fs'
import path from 'node:path'

export const here = (file) => path.join(import.meta.dirname, file)
export const EXPERIMENT = here('../bin/experiment.cjs')

/** Without Node's own variables: NODE_EXTRA_CA_CERTS alone can double a bare start, and flatter every ratio to it. */
export const ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(NODE|EXPERIMENT)_/.test(name)))

/** `BENCH_ROUNDS` sets the number for every suite. */
export const roundsOr = (usual) => Number(process.env.BENCH_ROUNDS ?? usual)

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), {recursive: true})
    writeFileSync(path.join(folder, name), text)
  }
}

/** Runs Node once. An exit status of 1 is a finding, not a failure. */
export function run(args, cwd) {
  const started = performance.now()
  const {status, stdout, stderr} = spawnSync(process.execPath, args, {
    cwd,
    env: ENV,
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  const seconds = (performance.now() - started) / 1000
  if (status !== 0 && status !== 1) throw new Error(`${args.join(' ')} failed:\n${stderr}`)
  return {seconds, stdout, stderr}
}

export function runWithMemory(args, cwd) {
  const result = run(['--require', here('peak-memory.cjs'), ...args], cwd)
  const [, kilobytes, microseconds] = /peak (\d+) cpu (\d+)/.exec(result.stderr)
  return {...result, megabytes: kilobytes / 1024, cpuSeconds: microseconds / 1e6}
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Takes turns, so that a busy spell on the machine falls on every command alike. Gives median seconds by name. */
export function race(commands, cwd, rounds) {
  const times = Object.keys(commands).map(() => [])
  for (let round = 0; round < rounds; round++)
    Object.values(commands).forEach((args, i) => times[i].push(run(args, cwd).seconds))
  return Object.fromEntries(Object.keys(commands).map((name, i) => [name, median(times[i])]))
}

export const whole = (number) => Math.round(number).toLocaleString('en-US')

/** `goal` is the text of a target and whether it is met. */
export function show(name, figure, [goal, met] = []) {
  console.log(
    `  ${name.padEnd(34)} ${figure.padEnd(46)} ${goal ? `${met ? 'meets' : 'MISSES'} ${goal}` : ''}`.trimEnd(),
  )
}

export const atLeast = (value, goal) => [`>= ${Number(goal.toFixed(2))}`, value >= goal]
export const atMost = (value, goal) => [`<= ${goal}`, value <= goal]
