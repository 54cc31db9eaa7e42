import {execFileSync} from 'node:child_process'
import {mkdirSync, rmSync, symlinkSync} from 'node:fs'
import path from 'node:path'
import {build} from 'esbuild'
import {expect, it} from 'vitest'
import {cli} from './support/cli.js'
import {folder, ROOT} from './support/projects.js'

const APP = `
import {assign, lint, loadProject, openStore, simulate} from 'experiment-ops'
loadProject('.').then(async (project) => console.log(JSON.stringify([
  assign(project, '42').experiments.banner.variant,
  (await lint('.')).diagnostics,
  (await simulate(project, {users: 1000, workers: 2})).users,
  await openStore('data.db').then((store) => store.close()).then(() => 'opened', ({message}) => message),
])))`

it.each(['cjs', 'esm'])(
  'works in an app that is bundled as %s, with and without the package beside it',
  async (format) => {
    const root = folder({'app.mjs': APP, 'experiments/banner.yaml': 'variants: [control, blue]'})
    const [installed, outfile] = ['node_modules/experiment-ops', format === 'cjs' ? 'out.cjs' : 'out.mjs']
    mkdirSync(path.join(root, 'node_modules'))
    symlinkSync(ROOT, path.join(root, installed), 'junction')
    await build({
      absWorkingDir: root,
      entryPoints: ['app.mjs'],
      outfile,
      bundle: true,
      platform: 'node',
      format,
      logLevel: 'error',
    })
    const run = () => JSON.parse(execFileSync(process.execPath, [outfile], {cwd: root, encoding: 'utf8', env: {}}))
    const {variant} = cli(root, 'assign --user 42 --json').json().experiments.banner
    expect(run()).toEqual([variant, [], 1000, 'opened'])
    rmSync(path.join(root, installed))
    expect(run()).toEqual([variant, [], 1000, expect.stringContaining('libsql, is not installed')])
  },
)
