import {randomUUID} from 'node:crypto'
import {afterFile} from './clean-up.js'

export const CLICKHOUSE = process.env.TEST_CLICKHOUSE_URL
if (!CLICKHOUSE) console.warn('Skipping the ClickHouse tests, since TEST_CLICKHOUSE_URL is not set.')
/** With a second one, they make up the cluster `shards`. */
export const SHARDS = [CLICKHOUSE, process.env.TEST_CLICKHOUSE_SHARD_URL].filter(Boolean)

export async function send(url, sql) {
  const response = await fetch(`http://${new URL(url).host}/?allow_experimental_low_cardinality_type=1`, {
    method: 'POST',
    body: sql,
    headers: {connection: 'close'},
  })
  const text = await response.text()
  if (!response.ok) throw new Error(text)
  return text.trim()
}

/** Deals the rows out to the shards in turn. Gives the name of a table that holds them all. */
export async function shardedTable(columns, rows) {
  const database = `test_${randomUUID().replaceAll('-', '')}`
  for (const shard of SHARDS) afterFile(() => send(shard, `DROP DATABASE IF EXISTS ${database}`))
  for (const [index, shard] of SHARDS.entries()) {
    const own = rows.filter((_, i) => i % SHARDS.length === index).map((row) => JSON.stringify(row))
    await send(shard, `CREATE DATABASE ${database}`)
    await send(shard, `CREATE TABLE ${database}.part (${columns}) ENGINE = MergeTree ORDER BY tuple()`)
    if (own.length > 0) await send(shard, `INSERT INTO ${database}.part FORMAT JSONEachRow\n${own.join('\n')}`)
  }
  if (SHARDS.length === 1) return `${database}.part`
  await send(
    CLICKHOUSE,
    `CREATE TABLE ${database}.whole AS ${database}.part ENGINE = Distributed(shards, ${database}, part)`,
  )
  return `${database}.whole`
}
