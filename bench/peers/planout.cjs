// npm planout running a script with its bare interpreter: no Experiment class and no logging.
const {readFileSync} = require('node:fs')
const {Interpreter} = require('planout')

const [file, users] = process.argv.slice(2)
const code = JSON.parse(readFileSync(file, 'utf8'))
const counts = {}
for (let n = 0; n < Number(users); n++) {
  const {color} = new Interpreter(code, 'three', {userid: String(n)}).getParams()
  counts[color] = (counts[color] ?? 0) + 1
}
console.log(JSON.stringify(counts))
