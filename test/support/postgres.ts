import {randomUUID} from 'node:crypto'
import pg from 'pg'
import {afterFile} from './clean-up.js'

export const POSTGRES = process.env.TEST_POSTGRES_URL
if (!POSTGRES) console.warn('Skipping the PostgreSQL tests, since TEST_POSTGRES_URL is not set.')

export async function query(url, sql) {
  const client = new pg.Client(url)
  await client.connect()
  try {
    return (await client.query(sql)).rows
  } finally {
    await client.end()
  }
}

export async function freshDatabase() {
  const name = `test_${randomUUID().replaceAll('-', '')}`
  await query(POSTGRES, `CREATE DATABASE ${name}`)
  afterFile(() => query(POSTGRES, `DROP DATABASE ${name} WITH (FORCE)`))
  return Object.assign(new URL(POSTGRES), {pathname: `/${name}`}).href
}
