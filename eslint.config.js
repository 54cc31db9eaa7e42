import js from '@eslint/js'
import {defineConfig} from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Each folder may import only from those before it. docs/architecture.md says what they hold. */
const LAYERS = ['core', 'project', 'authoring', 'stats', 'preflight', 'results', 'views', 'terminal', 'server', 'sdk']
const CORE_LAYERS = ['base', 'model', 'planout', 'rules', 'flags', 'runtimes', 'engine', 'bundle']

const after = (layers, layer) => layers.slice(layers.indexOf(layer) + 1)
const noImportOf = (folders, message) => ({regex: `^(\\.\\./)+(${folders.join('|')})/`, message})
const restrict = (folder, ...patterns) => ({
  files: [`src/${folder}/**`],
  rules: {'no-restricted-imports': ['error', {patterns}]},
})

const upward = (layer) =>
  noImportOf([...after(LAYERS, layer), 'commands'], `src/${layer}/ may import only from the folders before it.`)
const NO_TERMINAL = {
  group: ['@oclif/*', 'inquirer'],
  message: 'Only commands/ and src/terminal/ know of flags and prompts.',
}
const NO_COLOUR = {group: ['chalk'], message: 'Only src/views/ knows of colour.'}
const NO_PACKAGES = {regex: '^[^.]', message: 'This runs in apps and browsers, and imports nothing from Node or npm.'}

const LAYER_RULES = [
  ...LAYERS.map((layer) =>
    restrict(
      layer,
      upward(layer),
      ...(layer === 'terminal' ? [] : [NO_TERMINAL]),
      ...(layer === 'views' ? [] : [NO_COLOUR]),
    ),
  ),
  ...CORE_LAYERS.map((layer) =>
    restrict(
      `core/${layer}`,
      NO_PACKAGES,
      noImportOf(
        [...after(CORE_LAYERS, layer), ...LAYERS.slice(1), 'commands'],
        `src/core/${layer}/ may import only from the core's folders before it.`,
      ),
    ),
  ),
  restrict('sdk', NO_PACKAGES, noImportOf([...LAYERS.slice(1, -1), 'commands'], 'The SDK imports only the core.')),
  {
    files: ['src/core/**', 'src/sdk/**'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'Buffer', 'require', 'WebAssembly', 'eval', 'Function', 'global'],
      'no-restricted-syntax': [
        'error',
        {selector: 'ImportExpression', message: 'This runs in apps and browsers: import plainly.'},
      ],
    },
  },
]

export default defineConfig(
  // The kernel is AssemblyScript, which its own compiler checks.
  {ignores: ['dist/', 'examples/web-app/flags/', 'src/**/*.as.ts']},
  js.configs.recommended,
  {languageOptions: {globals: globals.node}, rules: {eqeqeq: ['error', 'smart']}},
  {files: ['test/**/*.ts'], extends: [typescript.configs.recommended]},
  {
    files: ['src/**/*.ts', 'commands/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {parserOptions: {projectService: true}},
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}],
      '@typescript-eslint/no-unused-vars': ['error', {argsIgnorePattern: '^_'}],
    },
  },
  LAYER_RULES,
)
