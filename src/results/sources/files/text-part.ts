// CSV and JSON Lines. DuckDB reads a tidy file in place, and fails on anything else; the readers of an import then make a copy.
import {createWriteStream} from 'node:fs'
import {pipeline} from 'node:stream/promises'
import {fileError} from '../../../core/base/errors.js'
import {LIMITS} from '../../../core/base/limits.js'
import {plural} from '../../../core/base/words.js'
import {suppliedText, Written} from '../../../core/base/written.js'
import {disk} from '../../../project/disk/files.js'
import {type DataRecord, detectJson, type Layout, readLaidOut, table} from '../../../project/tables/records.js'
import {type DuckDb, literal} from './duckdb.js'
import {findHeader, type Header} from './header.js'
import {pointer, withDigitsKept} from './json.js'
import {type Part, SAMPLE_ROWS, type Scan} from './part.js'
import {type DataFile, pathList} from './paths.js'
import type {Scratch} from './scratch.js'

const UNTIDY = "error('The file needs cleaning.')"

function csvReader(paths: string, width: number, delimiter: string, skip: number): string {
  const columns = Array.from({length: width}, (_, i) => `f${i}: 'VARCHAR'`).join(', ')
  return `read_csv(${paths}, auto_detect = false, header = false, skip = ${skip}, columns = {${columns}},
    delim = ${literal(delimiter)}, quote = '"', escape = '"', strict_mode = true, null_padding = false,
    compression = 'none', hive_partitioning = false, max_line_size = ${LIMITS.fileBytes}, buffer_size = ${LIMITS.fileBytes})`
}

function csvInPlace(path: string, {line, cells, delimiter}: Header, sample: DataRecord[]): Scan {
  // A row of empty cells, or a repeated header, shows in any one column that is otherwise filled.
  const witness = Math.max(
    0,
    cells.findIndex((_, i) => sample.every(({values}) => values[i] !== undefined)),
  )
  const isPadded = (sql: string): string =>
    `${sql} < '!' OR ${['\u00a0', '\ufeff', '"'].map((mark) => `prefix(${sql}, '${mark}')`).join(' OR ')}
      OR ${[' ', '\t', '\u00a0'].map((mark) => `suffix(${sql}, '${mark}')`).join(' OR ')}`
  const seen = `f${witness}`
  return {
    path,
    from: (paths) => `${csvReader(paths, cells.length, delimiter, line)} WHERE CASE WHEN ${seen} IS NULL
      OR ${seen} = ${literal(cells[witness]!)} OR ${isPadded(seen)} THEN ${UNTIDY} ELSE true END`,
    columns: cells.map((name, i) => ({
      name,
      kind: 'text',
      sql: i === witness ? seen : `CASE WHEN ${isPadded(`f${i}`)} THEN ${UNTIDY} ELSE f${i} END`,
    })),
  }
}

const jsonReader = (paths: string): string =>
  `read_ndjson_objects(${paths}, compression = 'uncompressed', hive_partitioning = false)`

function jsonInPlace(path: string, keys: string[]): Scan {
  const pointers = keys.map((key) => pointer([key])).join(', ')
  return {
    path,
    from: (paths) =>
      `(SELECT json_extract_string(${withDigitsKept('CAST(json AS VARCHAR)')}, [${pointers}]) AS cells FROM ${jsonReader(paths)})`,
    columns: keys.map((name, i) => ({name, kind: 'text', sql: `nullif(cells[${i + 1}], '')`})),
  }
}

/** Every set of keys in the file, however late it first appears. Undefined if DuckDB cannot read a line. */
async function jsonShapes(path: string, database: DuckDb): Promise<string[][] | undefined> {
  const sql = `SELECT DISTINCT CASE WHEN prefix(json, '{') THEN json_keys(json) ELSE ${UNTIDY} END AS keys
    FROM ${jsonReader(pathList([path]))} ORDER BY 1`
  const rows = await database.query(sql).catch(() => undefined)
  return rows?.map(({keys}) => keys as string[])
}

function quoted(value: unknown): string {
  const keepDigits = (_: string, part: unknown): unknown => (part instanceof Written ? part.text : part)
  const text = suppliedText(value) ?? (value ? JSON.stringify(value, keepDigits) : '')
  return text === '' ? '' : `"${text.replaceAll('"', '""')}"`
}

export class TextPart implements Part {
  scan!: Scan
  shapes: (readonly string[])[] = []
  sample: DataRecord[] = []
  warning: string | undefined
  clean: (() => Promise<void>) | undefined = () => this.copy()
  /** Undefined for JSON Lines. */
  private header: Header | undefined
  /** Whether DuckDB would count the lines above the header as they are counted here. */
  private startsPlainly = true

  private constructor(
    private readonly file: DataFile,
    private readonly names: readonly string[],
    private readonly scratch: Scratch,
  ) {}

  get name(): string {
    return this.file.name
  }

  /** Undefined for a file with nothing in it. `names` help to find the header. */
  static async open(
    file: DataFile,
    names: readonly string[],
    database: DuckDb,
    scratch: Scratch,
  ): Promise<Part | undefined> {
    const part = new TextPart(file, names, scratch)
    for await (const records of part.records()) {
      part.sample = part.sample.concat(records).slice(0, SAMPLE_ROWS)
      if (part.sample.length === SAMPLE_ROWS) break
    }
    const {header, sample} = part
    if (!header && sample.length === 0) return undefined
    const shapes = header ? [header.cells] : await jsonShapes(file.path, database)
    part.shapes = [...new Set([...sample.map(({columns}) => columns), ...(shapes ?? (await part.readShapes()))])]
    part.scan = header ? csvInPlace(file.path, header, sample) : jsonInPlace(file.path, part.keys())
    if (!shapes || !part.startsPlainly || !(await part.suitsDuckDb())) await part.copy()
    return part
  }

  async place(row: number): Promise<string> {
    let before = 0
    for await (const records of this.records()) {
      if (row <= before + records.length) return `${this.name}:${records[row - before - 1]!.line}`
      before += records.length
    }
    return this.name
  }

  /** It takes a backslash for the end of a folder's name, and may read UTF-16 as bytes. */
  private async suitsDuckDb(): Promise<boolean> {
    if (process.platform !== 'win32' && this.file.path.includes('\\')) return false
    for await (const chunk of disk.chunks(this.file.path)) return !chunk.includes(0)
    return true
  }

  private keys(): string[] {
    return this.header?.cells ?? [...new Set(this.shapes.flat())]
  }

  private records(): AsyncGenerator<DataRecord[]> {
    const detect = (name: string, head: string[]): Layout => {
      const json = detectJson(name, head)
      if (json) return json
      const header = (this.header = findHeader(head, this.names))
      if (!header) return {read: () => undefined}
      this.startsPlainly = header.line === 1 && header.cells.length > 1
      return table(name, header.line, header.cells, header.delimiter)
    }
    return readLaidOut(this.file.path, detect, {...disk, display: () => this.name})
  }

  private async readShapes(): Promise<(readonly string[])[]> {
    const shapes = new Map<string, readonly string[]>()
    for await (const records of this.records())
      for (const columns of new Set(records.map(({columns}) => columns))) shapes.set(JSON.stringify(columns), columns)
    return [...shapes.values()]
  }

  private async *cleanLines(keys: string[]): AsyncGenerator<string> {
    let [short, firstShort] = [0, 0]
    const toLine = ({line, columns, values}: DataRecord): string => {
      if (values.length < columns.findLastIndex(Boolean) + 1 && short++ === 0) firstShort = line
      const cells = keys.map((key, i) => quoted(values[this.header ? i : columns.indexOf(key)]))
      // The first cell keeps a row with nothing in it from being a blank line.
      return `0,${cells.join(',')}\n`
    }
    for await (const records of this.records()) yield records.map(toLine).join('')
    if (short > 0)
      this.warning = `${this.name}:${firstShort}: This row has fewer cells than the header, and the rest were read as empty. The file has ${plural(short, 'such row')}.`
  }

  private async copy(): Promise<void> {
    const [path, keys] = [this.scratch.newPath(), this.keys()]
    try {
      await pipeline(this.cleanLines(keys), createWriteStream(path))
    } catch (error) {
      throw fileError('write', `a temporary copy of ${this.name}`, error)
    }
    this.clean = undefined
    this.scan = {
      path,
      from: (paths) => csvReader(paths, keys.length + 1, ',', 0),
      columns: keys.map((name, i) => ({name, kind: 'text', sql: `f${i + 1}`})),
    }
  }
}
