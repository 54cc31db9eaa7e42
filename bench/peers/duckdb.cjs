// The least that a report must do: one row for each user, summed by variant. DuckDB's own guesses and defaults are left on.
const {DuckDBInstance} = require('@duckdb/node-api')

async function main(file) {
  const connection = await (await DuckDBInstance.create()).connect()
  const result = await connection.runAndReadAll(`
    SELECT variant, count(*), count(*) FILTER (bought >= exposed), sum(revenue), sum(revenue * revenue)
    FROM (
      SELECT min(variant) AS variant, min(time) FILTER (event = 'exposure') AS exposed,
        max(time) FILTER (event = 'purchase') AS bought, sum(value::DOUBLE) FILTER (event = 'purchase') AS revenue
      FROM '${file}' GROUP BY "user"
    ) GROUP BY variant`)
  console.log(
    JSON.stringify(result.getRows().map(([variant, users, buyers]) => [variant, Number(users), Number(buyers)])),
  )
}

main(process.argv[2])
