// The flag "search" through its system's own evaluator: flag.cjs flagd|growthbook FILE USERS. Prints the users by value.
const {readFileSync} = require('node:fs')

const EVALUATORS = {
  flagd(text) {
    const core = new (require('@openfeature/flagd-core').FlagdCore)()
    core.setConfigurations(text)
    return (id) => core.resolveStringEvaluation('search', '', {targetingKey: id}).value
  },
  growthbook(text) {
    const {GrowthBookClient} = require('@growthbook/growthbook')
    const client = new GrowthBookClient().initSync({payload: JSON.parse(text)})
    return (id) => client.evalFeature('search', {attributes: {id}}).value
  },
}

const [system, file, users] = process.argv.slice(2)
const evaluate = EVALUATORS[system](readFileSync(file, 'utf8'))
const counts = {}
for (let n = 0; n < Number(users); n++) {
  const value = evaluate(String(n))
  counts[value] = (counts[value] ?? 0) + 1
}
console.log(JSON.stringify(counts))
