import {existsSync} from 'node:fs'
import path from 'node:path'
import ts from 'typescript'
import {expect, it} from 'vitest'
import {staleFiles, writeModule} from '../../src/authoring/gen-sdk/folder.js'
import {assign} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {generated, VARIED} from '../support/generated.js'
import {folder, read, ROOT, write} from '../support/projects.js'

const ODD = ['*/', '"\'`${x}\\', '</script><!--', '__proto__', 'a\u2028b']
const ODD_PROJECT = {
  'experiments/odd.yaml': {
    variants: ODD.map((name) => ({name, params: Object.fromEntries(ODD.map((key) => [key, name]))})),
  },
}
const moduleIn = (root) => import(path.join(root, 'flags/index.js'))

it.each([VARIED, ODD_PROJECT])('writes a module that assigns as assign does', async (files) => {
  const {root, project} = await generated(files)
  const experiments = (await moduleIn(root)).createExperiments()
  const context = {plan: 'pro', seats: 2}
  for (const id of ['zoë', ...'0123456789'])
    expect(JSON.stringify(experiments.for(id, context).payload())).toBe(JSON.stringify(assign(project, id, context)))
  for (const name of ['index.js', 'index.d.ts']) expect(read(root, 'flags', name)).not.toMatch(/<\/script|<!--|\u2028/)
})

it('builds the fallback into the client', async () => {
  const {createClient} = await moduleIn((await generated(VARIED)).root)
  const client = createClient({url: '', user: '1', fetch: () => Promise.reject(new Error('offline'))})
  expect([client.control('Limit'), client.param('banner', 'color'), client.variant('won')]).toEqual([3, 'gray', 'b'])
  await client.close()
})

it('types names and values, and the provider as OpenFeature wants it', async () => {
  const good = [
    "const chat: boolean = it.control('Chat', false)",
    "const limit: number = it.control('Limit')",
    "const variant: 'control' | 'blue' | null = it.variant('banner')",
    "const color: 'gray' | 'blue' | undefined = it.param('banner', 'color')",
    "const price: number = it.param('banner', 'price', 0)",
    "const tags: string[] = it.param('banner', 'tags', [])",
    "const each: number = it.param('cut', 'each', 0)",
    "const percent: 5 | 10 | null = it.param('cut', 'percent', null)",
    "const button: 'plain' | 'red' | 'green' = it.param('shop', 'button', 'plain')",
    "const copy: 'short' | 'long' | null = it.variant('shop/copy')",
    "it.expose('shop/colors'); it.track('purchase', {value: 1, experiment: 'banner'})",
  ]
  const bad = [
    "it.control('Caht', false)",
    "it.control('Chat', 'no')",
    "it.variant('baner')",
    "it.variant('shop/cpy')",
    "it.variant('banner') === 'bleu'",
    "it.param('banner', 'colour', '')",
    "it.param('banner', 'color', 1)",
    "it.param('banner', 'color', 'gray') === 'bleu'",
    "it.param('won', 'color')",
    "it.expose('baner')",
    "it.track('purchase', {experiment: 'baner'})",
  ]
  const refused = (line) => `// @ts-expect-error\n${line}`
  const uses = [...good, ...bad.map(refused)].join('\n')
  const {root} = await generated(VARIED)
  const [odd, empty] = [await generated(ODD_PROJECT), await generated({'experiment.yaml': {unit: 'userid'}})]
  const from = (...parts) => JSON.stringify(path.join(...parts))
  const programs = {
    'sdk.ts': `import {createExperiments} from './flags/index.js'
      const sdk = createExperiments({url: '', onEvent: (event) => event.label})
      const it = sdk.for(42, {plan: 'pro'})
      const closed: Promise<boolean> = sdk.close()
      it.payload().controls
      ${refused('createExperiments({ulr: 1})')}\n${uses}`,
    'client.ts': `import {createClient} from './flags/index.js'
      const it = createClient({url: '', user: '1'})
      it.override({experiments: {banner: {variant: 'blue'}}})
      ${refused("it.override({experiments: {banner: {variant: 'bleu'}}})")}\n${uses}`,
    'odd.ts': `import type {Params, Variant} from ${from(odd.root, 'flags/index.js')}
      import ${from(empty.root, 'flags/index.js')}
      const names: (Variant<'odd'> & keyof Params<'odd'>)[] = ${JSON.stringify(ODD)}`,
    'provider.ts': `import type {Provider} from ${from(ROOT, 'node_modules/@openfeature/server-sdk/dist/types.js')}
      import {ExperimentProvider} from ${from(ROOT, 'src/sdk/openfeature/index.js')}
      const provider: Provider = new ExperimentProvider({url: ''})`,
  }
  write(root, programs)
  const options = {strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: []}
  const program = ts.createProgram(
    Object.keys(programs).map((name) => path.join(root, name)),
    options,
  )
  const checked = program.getSourceFiles().filter(({fileName}) => !path.resolve(fileName).startsWith(ROOT + path.sep))
  expect(checked).toHaveLength(7)
  expect(
    checked
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      .map(
        ({file, start, messageText}) =>
          `${file.text.slice(start, start + 70)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      ),
  ).toEqual([])
})

it('finds the module current in another folder, with CRLF line ends', async () => {
  const [{root}, {project}] = [await generated(VARIED), await generated(VARIED)]
  for (const name of ['flags/index.js', 'flags/index.d.ts'])
    write(root, {[name]: read(root, name).replaceAll('\n', '\r\n')})
  expect(staleFiles(project, path.join(root, 'flags'))).toEqual([])
})

it('replaces no file that it did not write', async () => {
  const {project} = await generated(VARIED)
  const mine = folder({'index.d.ts': 'export {}\n'})
  expect(() => writeModule(project, mine)).toThrow('index.d.ts was not written by gen-sdk')
  expect([read(mine, 'index.d.ts'), existsSync(path.join(mine, 'index.js'))]).toEqual(['export {}\n', false])
})

it('checks the folder for one environment, and warns a CommonJS package', () => {
  const root = folder({
    'package.json': {type: 'commonjs'},
    'experiment.yaml': {environments: ['staging', 'production']},
    'controls.yaml': VARIED['controls.yaml'],
    'rules.yaml': [{ID: 'try', when: '(= user-id "1")', environments: ['staging'], Config: {Chat: true}}],
  })
  expect([cli(root, 'gen-sdk flags --check').status, existsSync(path.join(root, 'flags'))]).toEqual([1, false])
  expect(cli(root, 'gen-sdk flags --env production').stderr).toContain('commonjs')
  expect(cli(root, 'gen-sdk flags --check --env production').status).toBe(0)
  const other = cli(root, 'gen-sdk flags --check --json')
  expect([other.status, other.json().stale]).toEqual([1, [path.join('flags', 'index.js')]])
})
