// `npm run bench [suite...]`. Whole processes are timed side by side and each figure is the median of its rounds.
import {mkdtempSync, rmSync} from 'node:fs'
import os from 'node:os'
import path from 'node:path'

const SUITES = ['simulate', 'flags', 'startup', 'memory', 'scale', 'lint', 'data', 'files', 'serve', 'sdk']

const wanted = process.argv.slice(2)
const unknown = wanted.find((name) => !SUITES.includes(name))
if (unknown) throw new Error(`There is no suite "${unknown}". There are: ${SUITES.join(', ')}.`)

console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}`)
for (const name of wanted.length > 0 ? wanted : SUITES) {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'bench-'))
  console.log(`\n${name}`)
  const started = performance.now()
  try {
    await (await import(`./${name}.js`)).default(folder)
  } catch (error) {
    console.error(`  The suite failed: ${error.stack}`)
    process.exitCode = 1
  }
  rmSync(folder, {recursive: true, force: true})
  console.log(`  (${name} took ${Math.round((performance.now() - started) / 1000)} s)`)
}
