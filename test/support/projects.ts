import {mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync} from 'node:fs'
import {tmpdir} from 'node:os'
import path from 'node:path'
import {lint, loadProject} from '../../src/index.js'
import {afterFile} from './clean-up.js'

export const ROOT = path.resolve(import.meta.dirname, '../..')

/** Anything but text or bytes is written as JSON, which is YAML too. */
export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), {recursive: true})
    writeFileSync(
      path.join(root, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    )
  }
  return root
}

export function folder(files = {}) {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'experiment-test-')))
  afterFile(() => rmSync(root, {recursive: true, force: true}))
  return write(root, files)
}

export const read = (...parts) => readFileSync(path.join(...parts), 'utf8')
export const load = (files, options?) => loadProject(folder(files), options)
export const loadScript = (source, options?) => load({'experiments/s.planout': source}, options)

export async function diagnose(files, options?) {
  const root = folder(files)
  const {diagnostics} = await lint(root, options)
  return diagnostics.map((diagnostic) => ({
    ...diagnostic,
    file: path.relative(root, diagnostic.file).replaceAll(path.sep, '/'),
  }))
}

/** Each diagnostic as `code file:line:column`. */
export const places = async (files, options?) =>
  (await diagnose(files, options)).map(({code, file, line, column}) => `${code} ${file}:${line}:${column}`)
export const codes = async (files, options?) => (await diagnose(files, options)).map(({code}) => code)
