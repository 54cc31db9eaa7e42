import os from 'node:os'
import type * as Driver from '@duckdb/node-api'
import {messageOf, UserError} from '../../../core/base/errors.js'
import {installedModule} from '../../../project/disk/modules.js'
import type {Dialect, Row} from '../../metrics/engine.js'
import type {Scratch} from './scratch.js'

/** With Node and what DuckDB does not count, this keeps a report under 1 GB. The rest spills to the disk. */
const MEMORY_LIMIT = '600MB'
/** Each thread needs its own share of that memory. */
const MOST_THREADS = 4
const PROGRESS_MS = 100

export const literal = (text: string): string =>
  text.includes('\0') ? `(${text.split('\0').map(literal).join(' || chr(0) || ')})` : `'${text.replaceAll("'", "''")}'`

export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`

export const DIALECT: Dialect = {
  literal,
  double: (sql) => `CAST(${sql} AS DOUBLE)`,
  quotient: (sql, divisor) => `(CAST(${sql} AS BIGINT) // ${divisor})`,
}

export type Compute = (texts: (string | null)[]) => string | null

/** A query that failed on the data, or for lack of room. */
export class ReadFailure extends Error {}

function asFailure(error: unknown): unknown {
  const isBug = /^(?:Parser|Binder|Catalog) Error/.test(messageOf(error))
  return isBug ? error : new ReadFailure(messageOf(error).split('\n')[0])
}

/** One database in memory, which loads no extension and so reaches no network. */
export class DuckDb {
  private functions = 0
  /** What a function threw. DuckDB would pass on only its message. */
  private thrown: unknown

  private constructor(
    private readonly driver: typeof Driver,
    private readonly instance: Driver.DuckDBInstance,
    private readonly connection: Driver.DuckDBConnection,
    private readonly onProgress: ((done: number) => void) | undefined,
  ) {}

  static async open(scratch: Scratch, onProgress?: (done: number) => void): Promise<DuckDb> {
    const driver = installedModule<typeof Driver>('@duckdb/node-api')
    if (!driver) throw new UserError('Reading data from files needs @duckdb/node-api beside this bundle.')
    const instance = await driver.DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      allow_community_extensions: 'false',
      memory_limit: MEMORY_LIMIT,
      threads: String(Math.min(MOST_THREADS, os.availableParallelism())),
      temp_directory: scratch.newPath(),
    })
    const connection = await instance.connect()
    await connection.run(`SET TimeZone = 'UTC'; SET Calendar = 'gregorian'; SET enable_external_file_cache = false;
      SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0`)
    return new DuckDb(driver, instance, connection, onProgress)
  }

  async query(sql: string): Promise<Row[]> {
    const tell = (): void => {
      const {percentage} = this.connection.progress
      if (percentage >= 0) this.onProgress?.(Math.min(1, percentage / 100))
    }
    const timer = this.onProgress && setInterval(tell, PROGRESS_MS)
    try {
      return (await this.connection.runAndReadAll(sql)).getRowObjectsJS()
    } catch (error) {
      throw this.thrown ?? asFailure(error)
    } finally {
      this.thrown = undefined
      clearInterval(timer)
    }
  }

  /** Gives the name of an SQL function that takes a list of texts. */
  define(compute: Compute): string {
    const {DuckDBScalarFunction, LIST, VARCHAR} = this.driver
    const name = `computed_${this.functions++}`
    const mainFunction: Driver.DuckDBScalarMainFunction = (info, input, output) => {
      try {
        const lists = input.getColumnVector(0)
        for (let row = 0; row < input.rowCount; row++)
          output.setItem(row, compute((lists.getItem(row) as Driver.DuckDBListValue).items as (string | null)[]))
        output.flush()
      } catch (error) {
        this.thrown ??= error
        info.setError('The function failed.')
      }
    }
    this.connection.registerScalarFunction(
      DuckDBScalarFunction.create({
        name,
        mainFunction,
        returnType: VARCHAR,
        parameterTypes: [LIST(VARCHAR)],
        specialHandling: true,
      }),
    )
    return name
  }

  close(): void {
    this.connection.closeSync()
    this.instance.closeSync()
  }
}
