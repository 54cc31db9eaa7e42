// What the aggregation needs of a database, and of the events in it.
export type Row = Record<string, unknown>

/** The little in which the databases' SQL differs. */
export interface Dialect {
  /** A string literal, safe for any text. */
  literal(text: string): string
  /** A number as a double. */
  double(sql: string): string
  /** The whole quotient of a whole number that is not negative. */
  quotient(sql: string, divisor: number): string
  /** Text that is compared by its bytes, where the database would go by a language. */
  bytewise?(sql: string): string
}

export interface Engine {
  dialect: Dialect
  /** Numbers may come back as text or as big integers. */
  query(sql: string): Promise<Row[]>
  /** Works out a SELECT once, and gives what to put after FROM to read it. Absent where nothing may be written. */
  keep?(sql: string): Promise<string>
}

/**
 * One experiment's data, cleaned. `sql` is a SELECT of `user_id`, `variant` and `label` as text and `time` in milliseconds.
 * Events also have `event`, which is "exposure" for an exposure, and `value`, a double. What is absent is NULL.
 */
export interface Relation {
  layout: 'events' | 'participants'
  sql: string
  /** Reading it again costs no more than reading a copy would, so it is not kept. */
  cheap?: boolean
  /** One user's rows can be looked up, and an outer join gives NULL where there are none. */
  indexed?: boolean
  /** Participants may lack these, and then the SELECT does too. */
  has: {user: boolean; time: boolean}
  /** For each attribute to divide by, the SELECT's column of text. */
  texts: ReadonlyMap<string, string>
  /** For each column that CUPED or, among participants, the goal or a metric names, the SELECT's column of doubles. */
  numbers: ReadonlyMap<string, string>
}
