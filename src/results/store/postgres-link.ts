import {randomUUID} from 'node:crypto'
import type Pg from 'pg'
import {codeOf, messageOf} from '../../core/base/errors.js'
import type {Connection, Row} from './database.js'
import {attemptsFor} from './postgres-tls.js'

const CONNECT_TIMEOUT_MS = 5000
/** How long a statement may go unanswered before the server is asked whether it is still at it. */
const DOUBT_MS = 3000
/** Time for an answer that was already on its way. */
const GRACE_MS = 1000
const TOO_MANY_CONNECTIONS = '53300'

// A connection that breaks fails its next query, which is where that is reported.
const ignore = (): void => {}

/** Connections to one PostgreSQL, which fail when it goes silent, however long an honest statement may take. */
export class Link {
  /** One for each way to connect, in the order in which they are tried. */
  private readonly pools: Pg.Pool[]

  constructor(
    private readonly pg: typeof Pg,
    url: string,
  ) {
    this.pools = attemptsFor(url).map((attempt) =>
      new pg.Pool({...attempt, max: 4, connectionTimeoutMillis: CONNECT_TIMEOUT_MS, keepAlive: true})
        .on('error', ignore)
        .on('connect', (client) => client.on('error', ignore)),
    )
  }

  async lend<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const [client, pool] = await this.connect()
    const run = (sql: string, parameters: unknown[] = []): Promise<Pg.QueryResult<Row>> => {
      let count = 0
      return this.watched(
        client,
        pool,
        // Without parameters, a question mark is part of some text.
        parameters.length === 0 ? sql : sql.replaceAll('?', () => `$${++count}`),
        parameters,
      )
    }
    try {
      const result = await work({
        query: async (...args) => (await run(...args)).rows,
        execute: async (...args) => (await run(...args)).rowCount ?? 0,
      })
      client.release()
      return result
    } catch (error) {
      client.release(true)
      throw error
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.end()))
  }

  private async connect(): Promise<[Pg.PoolClient, Pg.Pool]> {
    const errors: unknown[] = []
    const ready = this.pools.find(({idleCount}) => idleCount > 0)
    for (const pool of ready ? [ready] : this.pools) {
      try {
        return [await pool.connect(), pool]
      } catch (error) {
        errors.push(error)
        // A server that does not answer will not answer the other way either.
        if (/timeout/.test(messageOf(error))) break
      }
    }
    throw errors.find((error) => !/does not support SSL/.test(messageOf(error))) ?? errors[0]
  }

  private async watched(
    client: Pg.PoolClient,
    pool: Pg.Pool,
    sql: string,
    parameters: unknown[],
  ): Promise<Pg.QueryResult<Row>> {
    const tag = `/* ${randomUUID()} */`
    let answered = false
    const giveUp = (): void => void client.connection.stream.destroy(new Error('the connection has gone silent'))
    const doubt = (): void =>
      void this.isRunning(tag, pool).then((running) => {
        if (!answered) timer = running ? setTimeout(doubt, DOUBT_MS) : setTimeout(giveUp, GRACE_MS)
      })
    let timer = setTimeout(doubt, DOUBT_MS)
    try {
      return await client.query<Row>(`${tag} ${sql}`, parameters)
    } finally {
      answered = true
      clearTimeout(timer)
    }
  }

  /** Asks over a new connection. A server that is too busy to say, or keeps no record, has the benefit of the doubt. */
  private async isRunning(tag: string, {options}: Pg.Pool): Promise<boolean> {
    const client = new this.pg.Client({...options, query_timeout: CONNECT_TIMEOUT_MS}).on('error', ignore)
    try {
      await client.connect()
      const {rows} = await client.query(
        "SELECT 1 FROM pg_stat_activity WHERE state = 'disabled' OR (state = 'active' AND query LIKE $1)",
        [`${tag}%`],
      )
      return rows.length > 0
    } catch (error) {
      return codeOf(error) === TOO_MANY_CONNECTIONS
    } finally {
      client.end().catch(ignore)
    }
  }
}
