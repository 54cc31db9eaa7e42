import {type Supplied, Written} from '../../core/base/written.js'
import type {Expectation, TestCase} from '../../core/model/project.js'
import {entriesOf, field, itemsOf, type Located, textOf, toJson} from '../source/located.js'
import {listed, nameOf, type Reading} from './shared/reading.js'
import {testsSchema} from './shared/schemas.js'
import {headOf, validate} from './shared/validate.js'

/** How deep `expect` goes before a value is compared whole: `experiments.NAME.params.KEY`. */
function expectationsIn(node: Located, path: string[]): Expectation[] {
  const [section, , key] = path
  const opens =
    path.length < 2
      ? section !== 'rules'
      : section === 'experiments' && (path.length === 2 || (path.length === 3 && key === 'params'))
  if (opens && node.kind === 'map' && (node.entries.size > 0 || path.length < 2)) {
    return entriesOf(node).flatMap((entry) => expectationsIn(entry.value, [...path, entry.key]))
  }
  const value = section === 'rules' ? itemsOf(node).map((item) => textOf(item) ?? '') : toJson(node)
  return [{at: headOf(node), path, value, text: textOf(node)}]
}

function supplied(node: Located): Supplied {
  return node.kind === 'scalar' && typeof node.value === 'number' ? new Written(node.text) : toJson(node)
}

export function readTests(root: Located, {report}: Reading): TestCase[] {
  const meant = validate(root, testsSchema, report)
  return listed(root, 'tests').flatMap((entry) => {
    const [named, user, expect] = [nameOf(field(entry, 'name')), textOf(field(entry, 'user')), field(entry, 'expect')]
    if (!named || !user || expect?.kind !== 'map') return []
    const expectations = expectationsIn(expect, [])
    if (expectations.length === 0 && !meant.has(expect)) {
      report({code: 'schema', at: headOf(expect), message: 'This test expects nothing, so it could never fail.'})
    }
    const context = Object.fromEntries(entriesOf(field(entry, 'context')).map(({key, value}) => [key, supplied(value)]))
    return [{...named, user, context, expectations}]
  })
}
