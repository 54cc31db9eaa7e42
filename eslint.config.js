import js from '@eslint/js'
import {defineConfig} from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Each folder of src/ may import only from those before it. docs/architecture.md says what they hold. */
const LAYERS = [
  'source',
  'model',
  'planout',
  'rules',
  'runtimes',
  'formats',
  'identity',
  'engine',
  'lint',
  'stats',
  'simulate',
  'store',
  'events',
  'report',
  'token',
  'authoring',
  'server',
  'terminal',
]

const TERMINAL_ONLY = {
  group: ['@oclif/*', 'chalk', 'inquirer'],
  message: 'Only commands/ and src/terminal/ know about the terminal.',
}

function layerRules(layer, index) {
  const later = [...LAYERS.slice(index + 1), 'client', 'commands']
  const upward = {
    regex: `^(\\.\\./)+(${later.join('|')})/`,
    message: `src/${layer}/ may import only from the layers before it.`,
  }
  return {
    files: [`src/${layer}/**`],
    rules: {'no-restricted-imports': ['error', {patterns: [upward, ...(layer === 'terminal' ? [] : [TERMINAL_ONLY])]}]},
  }
}

export default defineConfig(
  // The kernel is AssemblyScript, which its own compiler checks.
  {ignores: ['dist/', 'src/**/*.as.ts']},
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
  LAYERS.map(layerRules),
  {
    files: ['src/client/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {patterns: [{regex: '^(?!\\./)', message: 'The client runs in browsers, and imports only its own files.'}]},
      ],
      'no-restricted-globals': ['error', 'process', 'Buffer', 'require'],
    },
  },
)
