import {readdirSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {addExperiment, openForAdding} from '../../../src/authoring/addition.js'
import {createProject} from '../../../src/authoring/scaffold.js'
import {lint} from '../../../src/index.js'
import {cli} from '../../support/cli.js'
import {folder, ROOT} from '../../support/projects.js'

const EXAMPLES = path.join(ROOT, 'examples')
const findings = async (paths) => (await lint(paths, {strict: true})).diagnostics

describe('a strict lint finds nothing in', () => {
  it.each(['planout', 'planout-js', 'planout-js-compat', 'planout-go', 'rocketbucket', 'wagtail'])(
    'what init and new write under %s',
    async (runtime) => {
      const root = folder()
      await createProject(root, runtime, 'userid')
      expect(await findings(root)).toEqual([])
      await addExperiment(await openForAdding(root, {}), {name: 'pricing', variants: ['control', 'annual']})
      expect(await findings(root)).toEqual([])
    },
  )

  it.each([
    'new pricing',
    'new checkout/colors --segments 10 --factor color=red,blue',
    'gen-factorial --factor text=Post,Share --factor size=1,2 -o experiments/composer.json',
    'gen-factorial --factor text=Post,Share --factor size=1,2 --format planout -o experiments/composer.planout',
    'gen-factorial --factor text=Post,Share --factor size=1,2 --format yaml -o experiments/composer.yaml',
  ])('what %s writes', async (command) => {
    const root = folder()
    await createProject(root, 'planout', 'userid')
    expect(cli(root, command).status).toBe(0)
    expect(await findings(root)).toEqual([])
  })

  const LOOSE = {
    'custom-operator': 'latency.planout --operators operators.mjs',
    edited: 'banner.yaml',
    rocketbucket: 'config.json',
  }

  it.each(readdirSync(EXAMPLES).filter((name) => !['mistakes', 'github-actions'].includes(name)))(
    'the example %s',
    (name) => {
      const result = cli(path.join(EXAMPLES, name), `lint ${LOOSE[name] ?? '.'} --strict --max-warnings 0`)
      expect(result).toMatchObject({status: 0, stdout: ''})
    },
  )
})
