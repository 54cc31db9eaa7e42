import {describe, expect, it} from 'vitest'
import {addExperiment, openForAdding} from '../../src/authoring/addition.js'
import * as steps from '../../src/authoring/steps/lifecycle.js'
import {assign, hashProject, UserError} from '../../src/index.js'
import {checkLock, updateLock} from '../../src/project/identity/lock-update.js'
import {loadEnvironments} from '../../src/project/load.js'
import {randomFrom} from '../support/generators.js'
import {folder, read} from '../support/projects.js'

const ENVIRONMENTS = ['production', 'staging', 'qa']
const USERS = Array.from({length: 40}, (_, i) => `user-${i}`)
const WITH_NAMESPACES = ['planout', 'planout-js', 'planout-js-compat', 'planout-go']

/** The statuses that each step may start from, and the one that it leads to. */
const STEPS = {
  start: {from: ['draft', 'paused'], to: 'live'},
  ramp: {from: ['live', 'paused']},
  pause: {from: ['live', 'paused'], to: 'paused'},
  winner: {from: ['live', 'paused'], to: 'completed'},
  archive: {from: ['draft', 'paused', 'completed', 'archived'], to: 'archived'},
}

function randomProject(runtime, pick) {
  const files = {'experiment.yaml': `runtime: ${runtime}\nenvironments: [${ENVIRONMENTS}]\n`}
  const statuses = {}
  const keysOf = (name) => {
    const [status, staged] = [pick(['draft', 'live', undefined]), pick(['draft', 'live', undefined])]
    statuses[name] = {production: status ?? 'live', staging: staged ?? status ?? 'live', qa: status ?? 'live'}
    const weights =
      runtime === 'wagtail'
        ? []
        : pick([
            [50, 50],
            [30, 70],
          ])
    return {
      status,
      traffic: pick([undefined, 20, '60%']),
      variants: ['a', 'b'].map((variant, i) => ({name: variant, weight: weights[i], params: {[name]: variant}})),
      environments: staged && {staging: {status: staged}},
    }
  }
  let comments = 0
  const lines = (keys, comment = '#') =>
    Object.entries(keys)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => [key, JSON.stringify(value), `${comment} note ${comments++}.`])
  const block = (keys, indent) =>
    lines(keys)
      .map(([key, value, note]) => `${key}: ${value} ${note}`)
      .join(`\n${indent}`)
  const braces = (keys, comment) =>
    `{\n${lines(keys, comment)
      .map(([key, value, note]) => `  ${note}\n  "${key}": ${value}`)
      .join(',\n')}\n}\n`

  files['experiments/e.yaml'] = `# note first.\n${block(keysOf('e'), '')}${pick(['', '\n'])}`
  files['experiments/j.json'] = braces(keysOf('j'), '//')
  if (WITH_NAMESPACES.includes(runtime)) {
    const members = ['x', 'y'].map((add) => ({add, segments: pick([3, 6]), ...keysOf(`n/${add}`)}))
    const space = {namespace: 'n', segments: 20}
    const [name, text] = pick([
      ['n.json', braces({...space, history: members}, '//')],
      [
        'n.yaml',
        `${block(space, '')}\nhistory:\n${members.map((keys) => `- ${block(keys, '  ')}\n`).join('')}# note last.\n`,
      ],
    ])
    files[`experiments/${name}`] = text
  }
  return {files, statuses}
}

async function observe(root, files) {
  const {environments} = await loadEnvironments(root, {})
  const answers = environments.map((project) => [
    project.environment,
    USERS.map((user) => assign(project, user).experiments),
  ])
  return {
    environments,
    answers: Object.fromEntries(answers),
    texts: [...Object.keys(files), 'experiment.lock'].map((file) => read(root, file)),
  }
}

const notesIn = ({texts}) => texts.join('').match(/(?:#|\/\/) note \w+\./g)

/** What each user gets from one experiment or member. */
function from(answers, name) {
  const [entry, member] = name.split('/')
  return answers.map((answer) =>
    member && answer[entry].experiment?.split('/').at(-1) !== member ? undefined : answer[entry],
  )
}

async function walk(runtime, seed) {
  const random = randomFrom(seed)
  const pick = (items) => items[Math.floor(random() * items.length)]
  const {files, statuses} = randomProject(runtime, pick)
  const root = folder(files)
  await updateLock((await loadEnvironments(root, {})).project, [])
  let before = await observe(root, files)
  const labels = new Map()
  const variants = new Map()
  let taken = 0

  for (let turn = 0; turn < 24; turn++) {
    const [name, env, traffic] = [pick(Object.keys(statuses)), pick(ENVIRONMENTS), pick([0, 12.5, 40, 75, 100])]
    const status = statuses[name][env]
    const step = pick([
      'start',
      'ramp',
      'ramp',
      'pause',
      'winner',
      'archive',
      ...(statuses['n/x'] && turn % 6 === 0 ? ['new'] : []),
    ])
    if ((step === 'start' && status === 'live') || (step === 'winner' && status === 'completed')) continue
    const where = `seed ${seed}, turn ${turn}: ${step} ${name} in ${env}, from ${status}`
    const added = `n/m${turn}`
    const run = {
      start: () => steps.startExperiment(root, name, {env, traffic: pick([traffic, undefined])}),
      ramp: () => steps.rampExperiment(root, name, traffic, {env}),
      pause: () => steps.pauseExperiment(root, name, {env}),
      winner: () => steps.declareWinner(root, name, pick(['a', 'b']), {env}),
      archive: () => steps.archiveExperiment(root, name, {env}),
      new: async () =>
        addExperiment(await openForAdding(root, {}), {name: added, variants: ['a', 'b'], segments: 2}, {env}),
    }[step]
    if (step !== 'new' && !STEPS[step].from.includes(status)) {
      await expect(run(), where).rejects.toThrow(UserError)
      expect((await observe(root, files)).texts, where).toEqual(before.texts)
      continue
    }
    await run()
    taken++
    const after = await observe(root, files)
    const names = Object.keys(statuses)
    if (step === 'new') statuses[added] = Object.fromEntries(ENVIRONMENTS.map((each) => [each, 'draft']))
    else statuses[name][env] = STEPS[step].to ?? status

    for (const each of ENVIRONMENTS) {
      for (const other of names) {
        const [was, now] = [from(before.answers[each], other), from(after.answers[each], other)]
        if (step === 'new' || each !== env || other !== name) expect(now, `${where}; ${other} in ${each}`).toEqual(was)
        for (const [user, got] of [...was.entries(), ...now.entries()]) {
          if (!got?.enrolled) continue
          const key = `${other} ${user}`
          if (!variants.has(key)) variants.set(key, got.variant)
          if (got.variant !== variants.get(key)) expect.fail(`${where}; ${key} changed variant`)
        }
      }
    }
    if (step === 'ramp') {
      const enrolled = ({answers}) => from(answers[env], name).flatMap((got, user) => (got?.enrolled ? [user] : []))
      const earlier = before.environments[ENVIRONMENTS.indexOf(env)].experiments
        .flatMap((entry) => entry.members ?? [entry])
        .find((entry) => entry.name === name).traffic
      const [fewer, more] = traffic >= earlier ? [before, after] : [after, before]
      expect(enrolled(more), where).toEqual(expect.arrayContaining(enrolled(fewer)))
    }
    for (const {name: hashed, label} of [...before.environments, ...after.environments].flatMap(hashProject)) {
      if (!labels.has(hashed)) labels.set(hashed, label)
      expect(label, where).toBe(labels.get(hashed))
    }
    for (const project of after.environments) {
      const running = project.experiments
        .flatMap((entry) => entry.members ?? [entry])
        .map((each) => [each.name, each.status])
      const expected = Object.entries(statuses).map(([each, byEnv]) => [each, byEnv[project.environment]])
      expect(running, where).toEqual(expected.filter(([, each]) => each !== 'archived'))
    }
    expect(notesIn(after), where).toEqual(notesIn(before))
    expect((await checkLock(after.environments[0])).changes, where).toEqual([])
    before = after
  }
  return {taken, enrolled: variants.size}
}

describe('random steps in random environments', () => {
  it.each([...WITH_NAMESPACES, 'rocketbucket', 'wagtail'].map((runtime, i) => [runtime, i]))(
    'move nobody, and change nothing else, under %s',
    async (runtime, i) => {
      const walks = []
      for (let seed = 0; seed < 3; seed++) walks.push(await walk(runtime, 10 * i + seed))
      expect(Math.min(...walks.map(({taken}) => taken))).toBeGreaterThan(4)
      expect(Math.max(...walks.map(({enrolled}) => enrolled))).toBeGreaterThan(20)
    },
    60_000,
  )
})
