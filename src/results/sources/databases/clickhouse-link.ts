import type * as Driver from '@clickhouse/client'
import {codeOf, messageOf, UserError} from '../../../core/base/errors.js'
import {installedModule} from '../../../project/disk/modules.js'
import type {Row} from '../../metrics/engine.js'
import {type Address, failure} from './address.js'

/** How long the server has to answer a question that takes it no work. */
const ANSWER_MS = 5000
/** How long a query may go unanswered before the server is asked whether it is still there. */
const DOUBT_MS = 3000
const LONGEST_TIMER_MS = 2 ** 31 - 1
const PORT_HINT = 'Give its HTTP port, which is usually 8123, or 8443 with clickhouses:// for TLS.'

export interface ClickHouseLink {
  query: (sql: string) => Promise<Row[]>
  close: () => Promise<void>
}

function httpOrigin({url}: Address): string {
  const secure = url.searchParams.get('secure') ?? 'false'
  // An option that was passed over might have asked for TLS.
  const unknown = [...url.searchParams.keys()].some((key) => !['secure', 'user', 'password'].includes(key))
  if (unknown || !/^(?:true|false|1|0)$/.test(secure))
    throw new UserError('A ClickHouse URL takes only the options secure=true, user and password.')
  if (!url.hostname) throw new UserError('The ClickHouse URL names no host.')
  const tls = url.protocol === 'clickhouses:' || secure === 'true' || secure === '1'
  return `${tls ? 'https' : 'http'}://${url.hostname}:${url.port || (tls ? 8443 : 8123)}`
}

function explain(address: Address, error: unknown): UserError {
  // Old servers wrap their words in the names of C++ functions.
  const said = /e\.displayText\(\) = (?:DB::\w+: )?(.*?)(?:, e\.what\(\)|$)/s.exec(messageOf(error))?.[1]
  const wrongPort =
    /^(?:ECONN|EPROTO|HPE_)/.test(codeOf(error) ?? '') || /is for clickhouse-client/.test(messageOf(error))
  return failure(address, said ?? error, wrongPort ? PORT_HINT : undefined)
}

/** A link that only reads, and fails when the server goes silent, however long an honest query may take. */
export async function connect(address: Address): Promise<ClickHouseLink> {
  const driver = installedModule<typeof Driver>('@clickhouse/client') ?? (await import('@clickhouse/client'))
  const client = driver.createClient({
    url: httpOrigin(address),
    username: address.user || 'default',
    password: address.password,
    database: address.database || undefined,
    request_timeout: LONGEST_TIMER_MS,
    max_open_connections: Infinity,
    keep_alive: {enabled: false},
    log: {level: driver.ClickHouseLogLevel.OFF},
  })
  // Otherwise a query that fails late would look like a short answer.
  const settings: Driver.ClickHouseSettings = {wait_end_of_query: 1}

  async function ask(query: string, signal: AbortSignal): Promise<Row[]> {
    const silence = new Promise<never>((_, reject) =>
      signal.addEventListener('abort', () => reject(new Error('the server does not answer'))),
    )
    const answer = client.query({query, format: 'JSON', clickhouse_settings: settings, abort_signal: signal})
    const {data, exception} = (await Promise.race([silence, answer.then((result) => result.json<Row>())])) as {
      data?: Row[]
      exception?: string
    }
    if (exception !== undefined || !data) throw new Error(exception ?? 'the answer is not that of a ClickHouse')
    return data
  }

  /** A refusal is an answer too: the server may be too busy for one more query. */
  const answers = (): Promise<boolean> =>
    ask('SELECT 1', AbortSignal.timeout(ANSWER_MS)).then(
      () => true,
      (error: unknown) => error instanceof driver.ClickHouseError || /^Code: \d/.test(messageOf(error)),
    )

  async function query(sql: string): Promise<Row[]> {
    const patience = new AbortController()
    let answered = false
    const doubt = (): void =>
      void answers().then((alive) => {
        if (answered) return
        if (alive) timer = setTimeout(doubt, DOUBT_MS)
        else patience.abort()
      })
    let timer = setTimeout(doubt, DOUBT_MS)
    try {
      return await ask(sql, patience.signal)
    } catch (error) {
      throw explain(address, error)
    } finally {
      answered = true
      clearTimeout(timer)
    }
  }

  try {
    const [row] = await ask("SELECT value FROM system.settings WHERE name = 'readonly'", AbortSignal.timeout(ANSWER_MS))
    // A user who may only read may not change this setting either.
    if (row?.value === '0') settings.readonly = '2'
  } catch (error) {
    await client.close()
    throw explain(address, error)
  }
  return {query, close: () => client.close()}
}
