import {expect, it} from 'vitest'
import {SourceError} from '../../src/core/base/errors.js'
import {readBundle} from '../../src/core/bundle/read.js'
import {Assigner} from '../../src/core/engine/assign.js'
import {Block} from '../../src/core/engine/bulk/block.js'
import {Evaluator} from '../../src/core/engine/evaluator.js'
import {runtimeNames} from '../../src/core/runtimes/index.js'
import {assignerFor} from '../../src/preflight/assign/assigner.js'
import {bundleOf} from '../../src/project/bundle.js'
import {createExperiments} from '../../src/sdk/index.js'
import {load} from '../support/projects.js'
import {randomProject} from '../support/random-projects.js'

const PROJECTS = 20

function unlessFaulty(error) {
  if (!(error instanceof SourceError)) throw error
}

it.each(runtimeNames())('gives the payload of assign over random projects, under %s', async (runtime) => {
  let compared = 0
  for (let n = 0; n < PROJECTS; n++) {
    const seed = 1000 * runtimeNames().indexOf(runtime) + n
    const {files, env, users} = randomProject(seed, runtime)
    // A random script may be sure to fail, and such a project does not load.
    const project = await load(files, {env}).catch(unlessFaulty)
    if (!project) continue
    const assigner = assignerFor(project)
    const bundle = bundleOf(project)
    const read = readBundle(bundle)
    const whole = new Assigner(new Evaluator(read.project, new Block(1)), read.labels)
    const errors: unknown[] = []
    const experiments = createExperiments({bundle, onError: (error) => errors.push(error)})
    for (const {id, context} of users) {
      let expected
      try {
        expected = assigner.assign({id, context: assigner.contexts.read(context)})
      } catch (error) {
        unlessFaulty(error)
      }
      const payload = experiments.for(id, context).payload()
      expect(errors.splice(0).length > 0, `seed ${seed}, user ${id}`).toBe(!expected)
      if (!expected) continue
      expect(payload, `seed ${seed}`).toEqual(expected)
      // The bundle keeps the order of keys too. The SDK compiles one member alone, so a namespace's params may be in another.
      const again = whole.assign({id, context: whole.contexts.read(context)})
      expect(JSON.stringify(again), `seed ${seed}`).toBe(JSON.stringify(expected))
      compared++
    }
  }
  expect(compared).toBeGreaterThan(10 * PROJECTS)
})

it('words the failure of a script without a position, which a bundle does not keep', async () => {
  const errors: Error[] = []
  const bundle = bundleOf(await load({'experiments/s.planout': 'x = 1 / age;'}))
  const user = createExperiments({bundle, onError: (error) => errors.push(error as Error)}).for('7', {age: 0})
  expect(user.param('s', 'x', 5)).toBe(5)
  expect(errors.map(({message}) => message)).toEqual([expect.stringMatching(/^"s" fails for the user "7"\. /)])
})
