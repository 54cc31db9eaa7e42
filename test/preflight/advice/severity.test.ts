import {describe, expect, it} from 'vitest'
import {lint} from '../../../src/index.js'
import {cli} from '../../support/cli.js'
import {codes, folder} from '../../support/projects.js'

const GUESSED = 'variants: [standard, parental-controls]\n'
const project = (settings = '{}', experiment = GUESSED) =>
  folder({'experiment.yaml': `lint: ${settings}\n`, 'experiments/a.yaml': experiment})

describe('the severity of advice', () => {
  it.each([
    ['{}', false, [0, 0, 1]],
    ['{}', true, [0, 1, 0]],
    ['{strict: true}', false, [0, 1, 0]],
    ['{strict: false}', true, [0, 1, 0]],
    ['{guessed-control: warning}', false, [0, 1, 0]],
    ['{guessed-control: error}', true, [1, 0, 0]],
    ['{guessed-control: advice}', true, [0, 0, 1]],
    ['{guessed-control: off}', true, [0, 0, 0]],
    ['{unused: off}', false, [0, 0, 1]],
    ['{guessed-control: {ignore: [a]}}', true, [0, 0, 0]],
    ['{guessed-control: {ignore: [b]}}', true, [0, 1, 0]],
  ])('under %s, with strict %s, counts as %j', async (settings, strict, expected) => {
    const {errors, warnings, advice} = await lint(project(settings), {strict})
    expect([errors, warnings, advice]).toEqual(expected)
  })

  it('is silenced by a comment', async () => {
    const root = project('{strict: true}', `# experiment-ignore: guessed-control\n${GUESSED}`)
    expect((await lint(root)).diagnostics).toEqual([])
  })

  it('waits until a broken project is mended', async () => {
    expect(await codes({'experiments/a.yaml': GUESSED, 'experiments/b.yaml': 'variants: ['})).toEqual(['syntax'])
  })
})

describe('the command', () => {
  it.each([
    ['--max-warnings 0', 0],
    ['--strict', 0],
    ['--strict --max-warnings 0', 1],
  ])('with %s exits %i, and shows the finding', (flags, status) => {
    expect(cli(project(), `lint ${flags}`)).toMatchObject({status, stdout: expect.stringContaining('guessed-control')})
  })

  it('counts advice in JSON', () => {
    expect(cli(project(), 'lint --json').json()).toMatchObject({
      errors: 0,
      warnings: 0,
      advice: 1,
      diagnostics: [{code: 'guessed-control', severity: 'advice'}],
    })
  })

  it('gives GitHub a notice', () => {
    expect(cli(project(), 'lint --format github').stdout).toMatch(/^::notice file=experiments\/a\.yaml,line=1,/)
  })

  it('gives SARIF a note', () => {
    const [{results, tool}] = cli(project(), 'lint --format sarif').json().runs
    expect(results).toMatchObject([{ruleId: 'guessed-control', level: 'note'}])
    expect(tool.driver.rules[results[0].ruleIndex].defaultConfiguration.level).toBe('note')
  })
})
