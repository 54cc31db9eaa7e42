import path from 'node:path'
import {CODES} from '../dist/src/core/base/problem.js'
import {atMost, EXPERIMENT, race, roundsOr, run, show, write} from './measure.js'
import {independentBranches, mixedProject, ruleProject, within} from './workloads.js'

const ROUNDS = roundsOr(3)
// The ratio of two short runs needs more rounds to settle.
const ADVICE_ROUNDS = roundsOr(9)
const LOOK_UPS = 5e6

const listProject = (size) => ({
  'controls.yaml': '- {name: Beta, type: bool, fallback: false}\n',
  'rules.yaml': `- {ID: beta, when: '(in-list "beta" user-id)', Config: {Beta: true}}\n`,
  'lists/beta.txt': Array.from({length: size}, (_, i) => `${i * 7919}\n`).join(''),
})

const lint = (project) => [EXPERIMENT, 'lint', project, '--json']

/** With every code of advice off, its checks do not run. */
function withoutAdvice(files) {
  const off = Object.keys(CODES).flatMap((code) => (CODES[code].kind === 'advice' ? `${code}: off` : []))
  return {...files, 'experiment.yaml': `${files['experiment.yaml'] ?? ''}lint: {${off.join(', ')}}\n`}
}

function costOfAdvice(folder, title, files, goal) {
  write(folder, {...within('advised', files), ...within('plain', withoutAdvice(files))})
  const [finding] = JSON.parse(run(lint('advised'), folder).stdout).diagnostics
  if (finding) throw new Error(`${title} should lint clean: ${finding.message}`)
  const {advised, plain} = race({advised: lint('advised'), plain: lint('plain')}, folder, ADVICE_ROUNDS)
  show(
    title,
    `${advised.toFixed(2)} s, ${(advised / plain).toFixed(2)} x without advice`,
    goal && atMost(advised / plain, goal),
  )
}

export default function (folder) {
  write(folder, {
    ...within('small', ruleProject(500).files),
    ...within('large', ruleProject(5000).files),
    ...within('short', listProject(1000)),
    ...within('long', listProject(1e6)),
  })
  const {small, large} = race({small: lint('small'), large: lint('large')}, folder, ROUNDS)
  show('500 rules, 50 controls', `${small.toFixed(2)} s`)
  show('5,000 rules, 500 controls', `${large.toFixed(2)} s, ${(large / small).toFixed(1)} x`, atMost(large / small, 12))

  costOfAdvice(path.join(folder, 'mixed'), '300 experiments', mixedProject(300), 1.5)
  costOfAdvice(path.join(folder, 'branches'), '40 independent branches', independentBranches(40))

  const lookUp = (project, users) => [EXPERIMENT, 'simulate', project, '--users', String(users), '--workers', '1']
  const seconds = race(
    {
      short: lookUp('short', 1),
      long: lookUp('long', 1),
      shortMany: lookUp('short', LOOK_UPS),
      longMany: lookUp('long', LOOK_UPS),
    },
    folder,
    ROUNDS,
  )
  show('loading a list of 1,000,000 IDs', `${(seconds.long - seconds.short).toFixed(2)} s`)
  const each = (list) => `${((1e9 / LOOK_UPS) * (seconds[`${list}Many`] - seconds[list])).toFixed(0)} ns`
  show('a user against a list', `${each('short')} for 1,000 IDs, ${each('long')} for 1,000,000`)
}
