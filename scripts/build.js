// Builds dist/: the library as tsc writes it, and the commands bundled, since loading many small files is most of start-up.
import {execFileSync} from 'node:child_process'
import {mkdir, readdir, readFile, rm, writeFile} from 'node:fs/promises'
import {createRequire} from 'node:module'
import {Plugin, settings} from '@oclif/core'
import {build} from 'esbuild'
import {buildKernel} from './build-kernel.js'
import {buildSdkTemplate} from './build-sdk-template.js'

await rm('dist', {recursive: true, force: true})
await rm('oclif.manifest.json', {force: true})
await mkdir('dist/schemas', {recursive: true})

execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], {stdio: 'inherit'})
await rm('dist/commands', {recursive: true})
await buildKernel('src/project/sha1/kernel.as.ts', 'dist/sha1-kernel.js')
await buildSdkTemplate('dist/sdk-template.json')

// The library takes these two as ES modules. What Node would pick calls require() in ways that break once an app is bundled.
await build({
  entryPoints: {
    yaml: 'node_modules/yaml/browser/index.js',
    'jsonc-parser': 'node_modules/jsonc-parser/lib/esm/main.js',
  },
  outdir: 'dist/vendor',
  bundle: true,
  format: 'esm',
  logLevel: 'warning',
})
for (const name of await readdir('dist/src', {recursive: true})) {
  if (!name.endsWith('.js')) continue
  const text = await readFile(`dist/src/${name}`, 'utf8')
  const redirected = text.replace(/ from ['"](yaml|jsonc-parser)['"]/g, " from '#vendor/$1'")
  if (redirected !== text) await writeFile(`dist/src/${name}`, redirected)
}

const forNode = {
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  // Names stay, so that the trace of a bug can be read.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'linked',
  mainFields: ['module', 'main'],
  // These are native, or large and not always needed.
  external: [
    '#oclif',
    'inquirer',
    'libsql',
    '@duckdb/node-api',
    'pg',
    '@clickhouse/client',
    '@grpc/grpc-js',
    '@grpc/proto-loader',
    'hono',
    'prom-client',
    'jose',
    'typescript',
  ],
  define: {'import.meta.url': '__filename'},
  logLevel: 'warning',
}

// oclif is bundled once, and the other bundles take its parts from there.
const OCLIF_PARTS = ['args', 'command', 'config', 'flags', 'help', 'run', 'settings']
const contents = OCLIF_PARTS.map((part) => `exports.${part} = require('@oclif/core/${part}')`).join('\n')
await build({...forNode, stdin: {contents, resolveDir: '.'}, outfile: 'dist/cli/oclif.cjs'})
const sharedOclif = {
  name: 'shared-oclif',
  setup({onResolve, onLoad}) {
    const filter = new RegExp(`^@oclif/core/(${OCLIF_PARTS.join('|')})$`)
    onResolve({filter}, ({path}) => ({path: path.split('/').at(-1), namespace: 'oclif'}))
    onLoad({filter: /./, namespace: 'oclif'}, ({path}) => ({contents: `module.exports = require('#oclif').${path}`}))
  },
}

const commands = (await readdir('commands', {recursive: true})).filter((file) => file.endsWith('.ts'))
await build({
  ...forNode,
  entryPoints: [
    // A bundle for each command, so that none loads what only another needs.
    ...commands.map((file) => ({in: `commands/${file}`, out: `commands/${file.replace(/\.ts$/, '')}`})),
    {in: 'src/terminal/main.ts', out: 'main'},
    {in: 'src/terminal/help.ts', out: 'help'},
    {in: 'src/preflight/jobs/worker.ts', out: 'simulate-worker'},
    {in: 'src/server/worker.ts', out: 'server-worker'},
  ],
  outdir: 'dist/cli',
  outExtension: {'.js': '.cjs'},
  plugins: [sharedOclif],
})

const {editorSchemas} = await import('../dist/src/authoring/editor-schemas.js')
for (const [name, text] of editorSchemas()) await writeFile(`dist/schemas/${name}`, text)

settings.enableAutoTranspile = false
const plugin = new Plugin({
  root: process.cwd(),
  type: 'core',
  ignoreManifest: true,
  errorOnManifestCreate: true,
  respectNoCacheDefault: true,
})
await plugin.load()
await writeFile('oclif.manifest.json', JSON.stringify(plugin.manifest))
