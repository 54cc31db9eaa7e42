import type {DataRecord} from '../../project/tables/records.js'
import type {Engine} from '../metrics/engine.js'

/** A column of a table, or what a path reaches in the JSON or struct that it holds. */
export interface Cell {
  column: string
  /** Keys with dots between them. */
  path?: string | undefined
}

/** Files, or a database's table, as they lie. Failures come out as `UserError`s that hold no password. */
export interface Table extends Engine {
  /** For messages. */
  name: string
  /** What to put after FROM. */
  from: string
  columns: string[]
  /** Some rows, to see what the columns hold. */
  sample(): Promise<DataRecord[]>
  /** SQL for the cell as text, exactly as it was written. NULL where it is empty. */
  text(cell: Cell): string
  /** SQL for the cell as a finite double, with 1 and 0 for true and false in any case. NULL where it is none. */
  number(cell: Cell): string
  /** SQL for the cell in milliseconds since 1970. NULL where it is no time. */
  time(cell: Cell): string
  /** The file and line of the first row for which the SQL holds. */
  locate?(condition: string): Promise<string | undefined>
  /** Gives SQL that calls the function, so that variants can be computed. Absent in a team's database. */
  call?(compute: (texts: (string | null)[]) => string | null, args: string[]): Promise<string>
  /** What was odd in the rows that have been read so far. */
  readonly warnings?: string[]
  close(): Promise<void>
}

export interface TableOptions {
  /** A database's table or view. */
  table?: string | undefined
  /** Names that are expected among the columns, by which a file's header is told from a title. */
  headers?: readonly string[] | undefined
  /** Told the share of the present step that is done. */
  onProgress?: ((done: number) => void) | undefined
}
