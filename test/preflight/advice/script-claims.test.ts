// Each claim about every user is put to the evaluator: the script is run with a probe at the place of the finding.
import {expect, test} from 'vitest'
import {assign, UserError} from '../../../src/index.js'
import {branchingExperiments, SETTINGS, USERS} from '../../support/branching-scripts.js'
import {diagnose, load} from '../../support/projects.js'

const HEADER_LINES = 3

const filesOf = ({runtime, when, script}) => ({
  'experiment.yaml': SETTINGS,
  'experiments/s.yaml': `runtime: ${runtime}\n${when ? `when: '${when}'` : '#'}\nscript: |\n${script.replace(/^/gm, ' ')}\n`,
})

const isTruthy = (value) => (Array.isArray(value) ? value.length > 0 : Boolean(value))

/** The probe takes the user so that it is not folded as a constant. Gives what it saw, and what each user got for whom the script does not fail. */
async function run(experiment, script) {
  const seen: unknown[] = []
  const evaluate = ({value}) => (seen.push(value), value)
  const project = await load(filesOf({...experiment, script}), {
    operators: {probe: {required: ['user', 'value'], evaluate}},
  })
  const results = USERS.map(({id, context}) => {
    try {
      return assign(project, id, context).experiments.s
    } catch (error) {
      if (error instanceof UserError) return undefined
      throw error
    }
  })
  return {seen, results}
}

function rewritten(script, line, change) {
  return script
    .split('\n')
    .map((text, i) => (i === line - HEADER_LINES - 1 ? change(text) : text))
    .join('\n')
}

/** The kind of claim, once it has been checked. */
async function checkClaim(experiment, {message, line, column, end_column}) {
  const {script} = experiment
  const context = `${line - HEADER_LINES}:${column} ${message}\n${JSON.stringify({...experiment, script: undefined})}\n${script}`
  const [from, to] = [column - 2, end_column - 2]
  const probed = () =>
    rewritten(script, line, (text) => {
      // A span may leave out the brackets at its ends.
      let [start, end] = [from, to]
      const depths = () =>
        [...text.slice(start, end)].reduce(
          (all, c) => [...all, all.at(-1) + Number(c === '(') - Number(c === ')')],
          [0],
        )
      while (Math.min(...depths()) < 0) start--
      while (depths().at(-1)! > 0) end++
      return `${text.slice(0, start)}probe(user=userid, value=!(!(${text.slice(start, end)})))${text.slice(end)}`
    })
  if (/nobody is enrolled|is enrolled: /.test(message)) {
    const {results} = await run(experiment, script)
    expect(
      results.filter((result) => result?.in_experiment),
      context,
    ).toEqual([])
    if (!message.startsWith('This test')) return 'nobody'
  }
  const outcome = /^This test is (always|never) true/.exec(message)?.[1]
  if (outcome) {
    const {seen} = await run(experiment, probed())
    expect(
      seen.filter((value) => isTruthy(value) !== (outcome === 'always')),
      context,
    ).toEqual([])
    return seen.length > 0 ? outcome : 'not reached'
  }
  if (message.includes('reaches this statement')) {
    const {seen} = await run(
      experiment,
      rewritten(script, line, (text) => `here = probe(user=userid, value=1); ${text}`),
    )
    expect(seen, context).toEqual([])
    return 'statement'
  }
  const lost = /^This overwrites "(\w+)".* on line (\d+)/.exec(message)
  if (lost) {
    const before = await run(experiment, script)
    const after = await run(
      experiment,
      rewritten(script, Number(lost[2]), (text) => `${text} ${lost[1]} = 'lost';`),
    )
    const enrolled = ({results}) => results.map((result) => result?.in_experiment && result.params)
    expect(enrolled(after), context).toEqual(enrolled(before))
    return 'lost'
  }
  expect(message, context).toContain('null for everyone')
  const {seen} = await run(
    experiment,
    rewritten(
      script,
      line,
      (text) => `${text.slice(0, from)}probe(user=userid, value=${text.slice(from, to)})${text.slice(to)}`,
    ),
  )
  expect(
    seen.filter((value) => value !== null),
    context,
  ).toEqual([])
  return 'unset'
}

test('whatever advice says of every user holds when the script is run', {timeout: 120_000}, async () => {
  const counts = {}
  for (const experiment of branchingExperiments(20261220, 80)) {
    const found = await diagnose(filesOf(experiment))
    const claims = found.filter(
      ({code, message}) =>
        code === 'lost-draw' ||
        (code === 'unset-variable' && message.includes('everyone')) ||
        (code === 'unreachable' && /^This test is|reaches this statement|is enrolled: /.test(message)),
    )
    for (const claim of claims) {
      const kind = await checkClaim(experiment, claim)
      counts[kind] = (counts[kind] ?? 0) + 1
    }
  }
  for (const [kind, least] of Object.entries({always: 30, never: 30, statement: 15, lost: 15, unset: 15}))
    expect(counts[kind], kind).toBeGreaterThanOrEqual(least)
})
