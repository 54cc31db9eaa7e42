import assert from 'node:assert'
import {atLeast, EXPERIMENT, here, race, roundsOr, run, show, whole, write} from './measure.js'
import {computedUnit, namespace, ruleProject, threeDraws, within} from './workloads.js'

const USERS = {three: 20_000_000, other: 10_000_000, slow: 2_000_000, planout: 80_000, growthbook: 500_000}
const ROUNDS = roundsOr(3)

const json = (args, folder) => JSON.parse(run(args, folder).stdout)

/** Both must do the same work for the ratio to mean anything. */
function checkSameAnswers(folder) {
  const theirs = json([here('peers/planout.cjs'), 'three.json', '2000'], folder)
  const ours = json(
    [EXPERIMENT, 'simulate', 'three.json', '--runtime', 'planout-js', '--users', '2000', '--json'],
    folder,
  )
  assert.deepEqual(
    Object.fromEntries(ours.experiments[0].splits[0].groups.map(({value, count}) => [value, count])),
    theirs,
  )
}

export default function (folder) {
  const {files, audiences} = ruleProject(50)
  write(folder, {
    'three.planout': threeDraws(),
    'new/three.planout': threeDraws('3, 4, 3'),
    'computed.planout': computedUnit,
    'shop.yaml': namespace,
    ...within('rules', files),
    ...within('audiences', {...files, 'rules.yaml': audiences}),
  })
  run([EXPERIMENT, 'compile', 'three.planout', '-o', 'three.json'], folder)
  checkSameAnswers(folder)
  const reach = json([EXPERIMENT, 'simulate', 'audiences', '--json'], folder)
  const ruleHashes = reach.rules.reduce((sum, {matched}) => sum + matched, 0) / reach.users

  const ours = (users, workers, ...args) => [
    EXPERIMENT,
    ...args,
    '--users',
    String(users),
    '--workers',
    String(workers),
  ]
  const cases = {
    'npm planout': {users: USERS.planout, args: [here('peers/planout.cjs'), 'three.json', String(USERS.planout)]},
    'GrowthBook SDK': {users: USERS.growthbook, args: [here('peers/growthbook.cjs'), String(USERS.growthbook)]},
    'three draws, 1 worker': {users: USERS.three, hashes: 3, args: ours(USERS.three, 1, 'simulate', 'three.planout')},
    'three draws, 2 workers': {users: USERS.three, args: ours(USERS.three, 2, 'simulate', 'three.planout')},
    namespace: {users: USERS.other, hashes: 3, args: ours(USERS.other, 1, 'simulate', 'shop.yaml')},
    '50 rules': {users: USERS.slow, hashes: ruleHashes, args: ours(USERS.slow, 1, 'simulate', 'rules')},
    'a computed unit': {users: USERS.slow, args: ours(USERS.slow, 1, 'simulate', 'computed.planout')},
    UUIDs: {
      users: USERS.other,
      hashes: 3,
      args: ours(USERS.other, 1, 'simulate', 'three.planout', '--id-format', 'uuid'),
    },
    // The two sides hash the same three strings, which are computed once.
    diff: {users: USERS.other, hashes: 3, args: ours(USERS.other, 1, 'diff', 'three.planout', 'new/three.planout')},
  }
  const seconds = race(Object.fromEntries(Object.entries(cases).map(([name, {args}]) => [name, args])), folder, ROUNDS)
  const rate = (name) => cases[name].users / seconds[name]
  const [peer, single] = [rate('npm planout'), rate('three draws, 1 worker')]
  const line = (name, ratio, of, goal) =>
    show(
      name,
      `${whole(rate(name))} users/s, ${ratio.toFixed(ratio < 10 ? 2 : 0)} x ${of}`,
      goal && atLeast(ratio, goal),
    )

  show('npm planout', `${whole(peer)} users/s`)
  line('GrowthBook SDK', rate('GrowthBook SDK') / peer, 'npm planout')
  line('three draws, 1 worker', single / peer, 'npm planout', 300)
  line('three draws, 2 workers', rate('three draws, 2 workers') / single, '1 worker', 1.5)
  line('three draws, 2 workers', rate('three draws, 2 workers') / peer, 'npm planout', 1000)
  line('a computed unit', rate('a computed unit') / single, 'the rate of a plain one')
  for (const name of ['namespace', '50 rules', 'UUIDs', 'diff'])
    line(name, (rate(name) * cases[name].hashes) / (single * 3), 'the rate per hash', 1 / 3)
  show('hashes per user in the 50 rules', ruleHashes.toFixed(1))
}
