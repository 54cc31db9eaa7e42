// Each claim about every user is put to the evaluator: the script is run with a probe at the place of the finding.
import {expect, test} from 'vitest'
import {assign, UserError} from '../../../src/index.js'
import {branchingExperiments, SETTINGS, USERS} from '../../support/branching-scripts.js'
import {ClaimChecker} from '../../support/claims.js'
import {diagnose, load} from '../../support/projects.js'

const HEADER_LINES = 3

const filesOf = ({runtime, when, script}) => ({
  'experiment.yaml': SETTINGS,
  'experiments/s.yaml': `runtime: ${runtime}\n${when ? `when: '${when}'` : '#'}\nscript: |\n${script.replace(/^/gm, ' ')}\n`,
})

/** Gives what the probe saw, and each user's params if they are enrolled. The probe takes the user so that it is not folded as a constant. */
async function run(experiment, script = experiment.script) {
  const seen = []
  const evaluate = ({value}) => (seen.push(value), value)
  const project = await load(filesOf({...experiment, script}), {
    operators: {probe: {required: ['user', 'value'], evaluate}},
  })
  const params = USERS.map(({id, context}) => {
    try {
      const result = assign(project, id, context).experiments.s
      return result.enrolled ? result.params : undefined
    } catch (error) {
      if (error instanceof UserError) return undefined
      throw error
    }
  })
  return {seen, params}
}

function runChanged(experiment, line, change) {
  const lines = experiment.script.split('\n')
  return run(experiment, lines.map((text, i) => (i === line - HEADER_LINES - 1 ? change(text) : text)).join('\n'))
}

/** Each value that the expression at a finding takes. */
async function valuesAt({experiment, line, column, end_column}, wrap = (text) => text) {
  const {seen} = await runChanged(experiment, line, (text) => {
    // A span may leave out the brackets at its ends.
    let [start, end] = [column - 2, end_column - 2]
    const depths = () =>
      [...text.slice(start, end)].reduce((all, c) => [...all, all.at(-1) + Number(c === '(') - Number(c === ')')], [0])
    while (Math.min(...depths()) < 0) start--
    while (depths().at(-1) > 0) end++
    return `${text.slice(0, start)}probe(user=userid, value=${wrap(text.slice(start, end))})${text.slice(end)}`
  })
  return seen
}

const outcomesAt = (claim) => valuesAt(claim, (text) => `!(!(${text}))`)
const notNull = async (claim) => (await valuesAt(claim)).filter((value) => value !== null)

/** Each gives what speaks against the claim. */
const CHECKS = {
  async oneOutcome({experiment, line}, only) {
    const {seen} = await runChanged(
      experiment,
      line,
      (text) => `${text} here = probe(user=userid, value=${text.split(' ')[0]});`,
    )
    return seen.filter((value) => String(value) !== only)
  },
  nobody: async ({experiment}) => (await run(experiment)).params.filter(Boolean),
  always: async (claim) => (await outcomesAt(claim)).filter((outcome) => !outcome),
  never: async (claim) => (await outcomesAt(claim)).filter(Boolean),
  statement: async ({experiment, line}) =>
    (await runChanged(experiment, line, (text) => `here = probe(user=userid, value=1); ${text}`)).seen,
  async lost({experiment}, name, line) {
    const before = await run(experiment)
    const after = await runChanged(experiment, Number(line), (text) => `${text} ${name} = 'lost';`)
    return after.params.filter((params, i) => JSON.stringify(params) !== JSON.stringify(before.params[i]))
  },
  readTooSoon: notNull,
  // The claim leaves out an input that the app passes in, as these users do `plan`.
  misspelt: (claim) => (claim.message.includes('"plan"') ? [] : notNull(claim)),
  fails: valuesAt,
  misses: notNull,
}

test('whatever advice says of every user holds when the script is run', {timeout: 120_000}, async () => {
  const checker = new ClaimChecker('scripts', CHECKS)
  let enrolled = 0
  for (const experiment of branchingExperiments(20261220, 80)) {
    const source = `${experiment.runtime} ${experiment.when ?? ''}\n\n\n${experiment.script}`
    for (const diagnostic of await diagnose(filesOf(experiment))) await checker.check(diagnostic, {experiment}, source)
    enrolled += (await run(experiment)).params.filter(Boolean).length
  }
  expect(checker.rarerThan(3)).toEqual([])
  const counts = {...checker.counts, unset: checker.counts.readTooSoon + checker.counts.misspelt}
  for (const [kind, least] of Object.entries({always: 30, never: 30, statement: 15, lost: 15, unset: 15}))
    expect(counts[kind], kind).toBeGreaterThanOrEqual(least)
  expect(enrolled).toBeGreaterThan(1000)
})
