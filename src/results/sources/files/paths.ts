import {createReadStream, createWriteStream, realpathSync, statSync} from 'node:fs'
import path from 'node:path'
import {pipeline} from 'node:stream/promises'
import {createGunzip} from 'node:zlib'
import {codeOf, fileError, messageOf, UserError} from '../../../core/base/errors.js'
import {disk} from '../../../project/disk/files.js'
import {type DuckDb, literal} from './duckdb.js'
import type {Scratch} from './scratch.js'

export interface DataFile {
  /** For messages. */
  name: string
  /** Where its unpacked bytes lie. */
  path: string
  isParquet: boolean
}

const GLOB_MARKS = /[*?[]/g

/** DuckDB takes every path for a pattern. */
const escapeGlob = (file: string): string => file.replace(GLOB_MARKS, '[$&]')

export const pathList = (files: string[]): string => `[${files.map((file) => literal(escapeGlob(file))).join(', ')}]`

async function matches(pattern: string, database: DuckDb): Promise<string[]> {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(pattern)?.[1]
  if (scheme)
    throw new UserError(
      `Data cannot be read from a URL that starts with ${scheme}://.`,
      'Download the files first, or give a postgres:// or clickhouse:// URL.',
    )
  const kind = disk.kind(pattern)
  if (kind === 'folder') {
    const name = disk.display(pattern)
    throw new UserError(`Cannot read ${name}: it is a folder.`, `Name the files in it, as in '${name}/*.csv'.`)
  }
  if (kind === 'file') return [pattern]
  // The folders that exist are no part of the pattern, whatever their names hold.
  const whole = path.resolve(pattern)
  let base = whole
  while (disk.kind(base) !== 'folder' && base !== path.dirname(base)) base = path.dirname(base)
  const rest = path.relative(base, whole)
  if (rest.search(GLOB_MARKS) < 0) throw new UserError(`Cannot read ${disk.display(pattern)}: there is no such file.`)
  const rows = await database.query(`SELECT file FROM glob(${literal(path.join(escapeGlob(base), rest))}) ORDER BY 1`)
  // As in a shell, a pattern passes over hidden files.
  const isHidden = (file: string): boolean =>
    path.basename(file).startsWith('.') && !path.basename(rest).startsWith('.')
  const files = rows.map(({file}) => String(file)).filter((file) => !isHidden(file))
  if (files.length === 0) throw new UserError(`No file matches ${disk.display(pattern)}.`)
  return files
}

async function startOf(file: string): Promise<string> {
  for await (const chunk of disk.chunks(file)) return chunk.toString('latin1', 0, 5)
  return ''
}

/** A pipe can be read only once, and DuckDB does not notice every gzip file that was cut short, so both are copied. */
async function unpack(file: string, scratch: Scratch): Promise<DataFile> {
  const name = disk.display(file)
  let at = path.resolve(file)
  try {
    if (file === '-' || !statSync(file).isFile())
      await pipeline(disk.chunks(file), createWriteStream((at = scratch.newPath())))
    if ((await startOf(at)).startsWith('\x1f\x8b'))
      await pipeline(createReadStream(at), createGunzip(), createWriteStream((at = scratch.newPath())))
    const start = await startOf(at)
    return {name, path: at, isParquet: start.startsWith('PAR1') && start.charCodeAt(4) < 0x20}
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw fileError('read', name, error)
    throw new UserError(`${name}: The gzip file is damaged or cut short: ${messageOf(error)}.`)
  }
}

function identity(file: string): string {
  try {
    return realpathSync(file)
  } catch {
    return file
  }
}

/** The files that the names and patterns stand for, each once. */
export async function findFiles(patterns: string[], database: DuckDb, scratch: Scratch): Promise<DataFile[]> {
  const files = new Map<string, DataFile>()
  for (const pattern of patterns) {
    for (const file of await matches(pattern, database))
      if (!files.has(identity(file))) files.set(identity(file), await unpack(file, scratch))
  }
  return [...files.values()]
}
