// Installs the package in an empty folder and uses it as a new user would. With --git, from this repository's HEAD
// by a git URL; otherwise from the tarball of `npm pack`.
import {execFileSync} from 'node:child_process'
import {mkdtempSync, readFileSync, rmSync, statSync, writeFileSync} from 'node:fs'
import {tmpdir} from 'node:os'
import path from 'node:path'
import {pathToFileURL} from 'node:url'

const root = path.dirname(import.meta.dirname)
const folder = mkdtempSync(path.join(tmpdir(), 'experiment-install-'))
const {devDependencies} = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'))

const PROGRAM = `import {assign, loadProject, simulate, type Simulation} from 'experiment-ops'
import {createClient} from 'experiment-ops/client'
import {ExperimentProvider} from 'experiment-ops/openfeature'
import {createExperiments} from 'experiment-ops/sdk'
import {readFileSync} from 'node:fs'
import * as generated from './flags/index.js'

const project = await loadProject('.')
const result: Simulation = await simulate(project, {users: 5_000_000, workers: 2})
const client = createClient({url: '', user: '42', fallback: assign(project, '42'), fetch: () => Promise.reject(new Error('offline'))})
const color: string = client.param('banner', 'color', 'none')
if (!result.ok || color === 'none') throw new Error('The library gave a wrong answer.')

const bundle: unknown = JSON.parse(readFileSync('bundle.json', 'utf8'))
const provider = new ExperimentProvider({bundle})
await provider.initialize()
const variants = [
  createExperiments({bundle}).for('42').variant('banner'),
  generated.createExperiments().for('42').variant('banner'),
  (await provider.resolveStringEvaluation('banner', '', {targetingKey: '42'})).value,
]
if (variants.some((variant) => variant !== assign(project, '42').experiments.banner.variant)) throw new Error('An SDK gave a wrong answer.')
`

function run(cwd, command, ...args) {
  console.log(`$ ${[command, ...args].join(' ')}`)
  return execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    shell: process.platform === 'win32',
  })
}

try {
  const pack = () =>
    path.join(folder, run(root, 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1))
  const source = process.argv.includes('--git') ? `git+${pathToFileURL(root)}` : pack()
  writeFileSync(path.join(folder, 'package.json'), '{"private": true, "type": "module"}')
  run(
    folder,
    'npm',
    'install',
    source,
    ...['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`),
  )

  const installed = (line) => run(folder, 'npx', '--no-install', ...line.split(' '))
  installed('experiment init')
  installed('experiment lint --max-warnings 0')
  installed('experiment simulate --users 100000 --check')
  installed('experiment gen-factorial --factor size=1,2 --format yaml -o experiments/size.yaml')
  installed('experiment hash --write')
  installed('experiment-data banner --days 5 --min=100 --max=200')
  installed('experiment report banner --html report.html')
  installed('experiment bundle -o bundle.json')
  installed('experiment gen-sdk flags')
  installed('experiment help report')
  statSync(path.join(folder, 'report.html'))

  writeFileSync(path.join(folder, 'program.ts'), PROGRAM)
  installed('tsc --strict --module nodenext --target es2022 --types node program.ts')
  run(folder, 'node', 'program.js')
  console.log('The installed package works.')
} finally {
  rmSync(folder, {recursive: true, force: true})
}
