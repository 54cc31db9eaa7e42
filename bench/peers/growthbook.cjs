// The same three draws through GrowthBook's multi-user client. It hashes with FNV, which costs less than SHA-1.
const {GrowthBookClient} = require('@growthbook/growthbook')

const EXPERIMENTS = [
  {key: 'color', variations: ['red', 'green', 'blue'], hashVersion: 2},
  {key: 'copy', variations: ['a', 'b', 'c'], weights: [0.2, 0.5, 0.3], hashVersion: 2},
  {key: 'offer', variations: [0, 1], weights: [0.7, 0.3], hashVersion: 2},
]

const client = new GrowthBookClient()
const counts = {}
for (let n = 0; n < Number(process.argv[2]); n++) {
  const user = {attributes: {id: String(n)}}
  const [color] = EXPERIMENTS.map((experiment) => client.runInlineExperiment(experiment, user).value)
  counts[color] = (counts[color] ?? 0) + 1
}
console.log(JSON.stringify(counts))
