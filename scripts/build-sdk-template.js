// Builds the parts of what `experiment gen-sdk` writes that are the same for every project.
import {writeFile} from 'node:fs/promises'
import {build} from 'esbuild'
import {rollUpTypes} from './roll-up-types.js'

// gen-sdk declares the two constants above this code.
const ENTRY = `
import * as sdk from './src/sdk/index.ts'
import * as client from './src/sdk/client/index.ts'

export const createExperiments = (options) => sdk.createExperiments({...options, bundle: options?.bundle ?? BUILT_IN_BUNDLE})
export const createClient = (options) => client.createClient({...options, fallback: options.fallback ?? BUILT_IN_FALLBACK})
`

export async function buildSdkTemplate(file) {
  const {outputFiles} = await build({
    stdin: {contents: ENTRY, resolveDir: '.'},
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    lineLimit: 500,
    write: false,
    logLevel: 'warning',
  })
  const types = rollUpTypes([
    ['src/sdk/index.ts', 'createExperiments'],
    ['src/sdk/client/index.ts', 'createClient'],
  ])
  await writeFile(file, JSON.stringify({code: outputFiles[0].text, types}))
}
