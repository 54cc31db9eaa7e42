import assert from 'node:assert'
import path from 'node:path'
import {DuckDBInstance} from '@duckdb/node-api'
import {atMost, EXPERIMENT, here, median, runWithMemory, show, whole, write} from './measure.js'

const EVENTS = Number(process.env.BENCH_EVENTS ?? 10_000_000)
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3)
const USERS = EVENTS / 5
const FORMATS = {csv: 'csv', jsonl: 'json', parquet: 'parquet'}

/** Each user is exposed, and has four later events, a tenth of which are purchases. The rows are in order of time. */
const ROWS = `SELECT 'user-' || id AS "user", CASE WHEN i < ${USERS} THEN 'exposure' WHEN buys THEN 'purchase' ELSE 'view' END AS event,
    strftime(TIMESTAMP '2026-03-01' + to_seconds(i * 30 * 86400 // ${EVENTS}), '%Y-%m-%dT%H:%M:%SZ') AS time,
    CASE WHEN i < ${USERS} THEN ['control', 'blue'][1 + (hash(id) % 2)::INTEGER] END AS variant,
    CASE WHEN buys THEN 5.25 + i % 90 END::DOUBLE AS value
  FROM (SELECT i, i * 7919 % ${USERS} AS id, i >= ${USERS} AND hash(i) % 10 = 0 AS buys FROM range(${EVENTS}) AS numbers(i))`

async function writeEvents(file, format) {
  const instance = await DuckDBInstance.create()
  await (await instance.connect()).run(`COPY (${ROWS}) TO '${file}' (FORMAT ${format})`)
  instance.closeSync()
}

export default async function (folder) {
  write(folder, {
    'experiments/banner.yaml':
      'goal: purchase\nvariants: [control, blue]\nmetrics:\n  - {name: revenue, event: purchase, type: sum}\n',
  })
  for (const [extension, format] of Object.entries(FORMATS)) {
    const file = `events.${extension}`
    await writeEvents(path.join(folder, file), format)
    const rounds = Array.from({length: ROUNDS}, () => ({
      bare: runWithMemory([here('peers/duckdb.cjs'), file], folder),
      report: runWithMemory([EXPERIMENT, 'report', 'banner', '--data', file, '--json'], folder),
    }))
    const counted = JSON.parse(rounds[0].report.stdout).variations.map((row) => [
      row.variation_pk,
      row.total_participant_count,
      row.total_completion_count,
    ])
    assert.deepEqual(counted.sort(), JSON.parse(rounds[0].bare.stdout).sort())
    const [bare, report] = ['bare', 'report'].map((name) => median(rounds.map((round) => round[name].seconds)))
    const megabytes = Math.max(...rounds.map((round) => round.report.megabytes))
    show(
      `${whole(EVENTS)} events, ${extension}`,
      `${report.toFixed(1)} s, bare ${bare.toFixed(1)} s, ${(report / bare).toFixed(1)} x`,
      atMost(report / bare, 3),
    )
    show('', `${whole(megabytes)} MB at peak`, atMost(megabytes, 1000))
  }
}
