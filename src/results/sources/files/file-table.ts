import {foldName} from '../../../core/base/columns.js'
import {messageOf, UserError} from '../../../core/base/errors.js'
import type {DataRecord} from '../../../project/tables/records.js'
import {cellsIn} from '../../events/columns.js'
import type {Row} from '../../metrics/engine.js'
import type {Cell, Table} from '../table.js'
import {CellReader} from './cells.js'
import {type Compute, DIALECT, type DuckDb, ReadFailure} from './duckdb.js'
import {textAt} from './json.js'
import {asText, type Kind, type Part, SAMPLE_ROWS} from './part.js'
import type {Scratch} from './scratch.js'
import {Union} from './union.js'

const OUT_OF_ROOM = /^Out of Memory Error|No space left/

export class FileTable implements Table {
  readonly dialect = DIALECT
  readonly from = 'files'
  readonly columns: string[]
  private readonly union: Union
  private readonly cells: CellReader
  private readonly sampled: DataRecord[]
  private kept = 0
  private hasView = false
  /** One connection runs one query at a time. */
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    readonly name: string,
    private readonly parts: Part[],
    private readonly database: DuckDb,
    private readonly scratch: Scratch,
  ) {
    this.union = new Union(parts)
    this.columns = this.union.columns
    this.cells = new CellReader(database)
    this.sampled = parts.flatMap(({sample}) => sample.slice(0, Math.ceil(SAMPLE_ROWS / parts.length)))
  }

  get warnings(): string[] {
    return this.parts.flatMap(({warning}) => warning ?? [])
  }

  sample(): Promise<DataRecord[]> {
    return Promise.resolve(this.sampled)
  }

  text(cell: Cell): string {
    return asText(...this.read(cell))
  }

  number(cell: Cell): string {
    return this.cells.number(...this.read(cell))
  }

  time(cell: Cell): string {
    return this.cells.time(...this.read(cell))
  }

  query(sql: string): Promise<Row[]> {
    return this.run(() => sql)
  }

  async keep(sql: string): Promise<string> {
    const name = `kept_${this.kept++}`
    await this.query(`CREATE TABLE ${name} AS ${sql}`)
    return name
  }

  call(compute: Compute, args: string[]): Promise<string> {
    return Promise.resolve(`${this.database.define(compute)}(CAST([${args.join(', ')}] AS VARCHAR[]))`)
  }

  async locate(condition: string): Promise<string | undefined> {
    for (const part of this.parts) {
      const [first] = await this.run(
        () => `SELECT min(ordinal) AS ordinal
          FROM (SELECT *, row_number() OVER () AS ordinal FROM (${this.union.select([part])})) AS ${this.from}
          WHERE ${condition}`,
      )
      if (first?.ordinal) return part.place(Number(first.ordinal))
    }
    return undefined
  }

  async close(): Promise<void> {
    await this.queue
    this.database.close()
    this.scratch.remove()
  }

  private read({column, path}: Cell): [sql: string, kind: Kind] {
    const {sql, kind} = this.union.column(column)
    if (path === undefined) return [sql, kind]
    // Keys match in any case, as headers do, so the sample is searched for how they are spelled.
    const spelled = this.sampled
      .flatMap((record) => (record.columns.includes(column) ? cellsIn(record, [record.columns.indexOf(column)]) : []))
      .map(([header]) => header.slice(column.length + 1))
    const paths = spelled.includes(path) ? [] : spelled.filter((other) => foldName(other) === foldName(path))
    return [textAt(asText(sql, kind), [...new Set([path, ...paths])]), 'text']
  }

  private run(sql: () => string): Promise<Row[]> {
    const rows = this.queue.then(() => this.attempt(sql))
    this.queue = rows.catch(() => {})
    return rows
  }

  /** A file is taken to be tidy until a query fails on it, so that a tidy one is read only once. */
  private async attempt(sql: () => string): Promise<Row[]> {
    try {
      if (!this.hasView)
        await this.database.query(`CREATE OR REPLACE VIEW ${this.from} AS ${this.union.select(this.parts)}`)
      this.hasView = true
      return await this.database.query(sql())
    } catch (error) {
      if (!(error instanceof ReadFailure)) throw error
      const cause = error.message
      if (OUT_OF_ROOM.test(cause))
        throw new UserError(
          `There is not enough room to work on ${this.name}. ${cause}`,
          'Point TMPDIR at a larger disk.',
        )
      if (!(await this.cleanUntidy())) throw new UserError(`Cannot read ${this.name}. ${cause}`)
      this.hasView = false
      return this.attempt(sql)
    }
  }

  /** Whether any file was cleaned. */
  private async cleanUntidy(): Promise<boolean> {
    let cleaned = false
    for (const part of this.parts) {
      const failure = await this.database
        .query(`SELECT max(hash(COLUMNS(*))) FROM (${this.union.select([part])})`)
        .then(() => undefined, messageOf)
      if (failure === undefined) continue
      if (!part.clean) throw new UserError(`Cannot read ${part.name}. ${failure}`)
      await part.clean()
      cleaned = true
    }
    return cleaned
  }
}
