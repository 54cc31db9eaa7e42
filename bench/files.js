import assert from 'node:assert'
import path from 'node:path'
import {DuckDBInstance} from '@duckdb/node-api'
import {atMost, EXPERIMENT, here, median, roundsOr, runWithMemory, show, whole, write} from './measure.js'

const ROUNDS = roundsOr(1)
const FILES = [
  {extension: 'csv', format: 'csv', size: 10_000_000},
  {extension: 'jsonl', format: 'json', size: 2_000_000},
  {extension: 'parquet', format: 'parquet', size: 2_000_000},
]

/** Each user is exposed, and has four later events, a tenth of which are purchases. The rows are in order of time. */
const rowsOf = (
  events,
  users = events / 5,
) => `SELECT 'user-' || id AS "user", CASE WHEN i < ${users} THEN 'exposure' WHEN buys THEN 'purchase' ELSE 'view' END AS event,
    strftime(TIMESTAMP '2026-03-01' + to_seconds(i * 30 * 86400 // ${events}), '%Y-%m-%dT%H:%M:%SZ') AS time,
    CASE WHEN i < ${users} THEN ['control', 'blue'][1 + (hash(id) % 2)::INTEGER] END AS variant,
    CASE WHEN buys THEN 5.25 + i % 90 END::DOUBLE AS value
  FROM (SELECT i, i * 7919 % ${users} AS id, i >= ${users} AND hash(i) % 10 = 0 AS buys FROM range(${events}) AS numbers(i))`

async function writeEvents(file, format, events) {
  const instance = await DuckDBInstance.create()
  await (await instance.connect()).run(`COPY (${rowsOf(events)}) TO '${file}' (FORMAT ${format})`)
  instance.closeSync()
}

export default async function (folder) {
  write(folder, {
    'experiments/banner.yaml':
      'goal: purchase\nvariants: [control, blue]\nmetrics:\n  - {name: revenue, event: purchase, type: sum}\n',
  })
  for (const {extension, format, size} of FILES) {
    const events = Number(process.env.BENCH_EVENTS ?? size)
    const file = `events.${extension}`
    await writeEvents(path.join(folder, file), format, events)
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
      `${whole(events)} events, ${extension}`,
      `${report.toFixed(1)} s, bare ${bare.toFixed(1)} s, ${(report / bare).toFixed(1)} x`,
      atMost(report / bare, 3),
    )
    show('', `${whole(megabytes)} MB at peak`, atMost(megabytes, 1000))
  }
}
