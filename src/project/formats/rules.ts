import type {Report} from '../../core/base/problem.js'
import {closest, suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import type {Primitive} from '../../core/model/expression.js'
import type {Rule} from '../../core/model/project.js'
import {entriesOf, type Entry, field, itemsOf, type Located, repeatedKey, scalarOf} from '../source/located.js'
import {type DeclaredControl, readControlValue} from './controls.js'
import {about, checkEnvironment, listed, nameOf, readCondition, type Reading} from './shared/reading.js'
import {RULE_KEYS, rulesSchema} from './shared/schemas.js'
import {validate} from './shared/validate.js'

const KEYS_BY_SPELLING = new Map(
  [...Object.entries(RULE_KEYS), ['rules', ['rules']] as const].flatMap(([key, spellings]) =>
    spellings.map((spelling) => [spelling.toLowerCase(), key]),
  ),
)

/** Gives a map's keys the spelling that the schema has. */
function respell(node: Located, report: Report): void {
  if (node.kind !== 'map') return
  const entries = new Map<string, Entry>()
  for (const entry of node.entries.values()) {
    let key = KEYS_BY_SPELLING.get(entry.key.toLowerCase())
    if (key === undefined && closest(entry.key, ['SelectionExpression'])) {
      report({
        code: 'schema',
        at: entry.keyAt,
        message: `The key ${quote(entry.key)} is not known here.`,
        hint: 'Did you mean "SelectionExpression"?',
      })
      key = 'when'
    }
    key ??= entry.key
    if (entries.has(key)) report(repeatedKey(entry.key, entry.keyAt))
    else entries.set(key, {...entry, key})
  }
  node.entries = entries
}

/** `controls` is undefined when their file could not be read, so that no name can be called unknown. */
export function readRules(root: Located, controls: Map<string, DeclaredControl> | undefined, reading: Reading): Rule[] {
  respell(root, reading.report)
  const entries = listed(root, 'rules')
  for (const entry of entries) respell(entry, reading.report)
  validate(root, rulesSchema, reading.report)

  return entries.map((entry, index) => {
    const named = nameOf(field(entry, 'ID')) ?? {name: `rule ${index + 1}`, at: entry.at}
    const report = about(named.name, reading.report)
    const config = new Map<string, Primitive>()
    let sound = field(entry, 'Config')?.kind === 'map' && controls !== undefined
    for (const {key, keyAt, value} of controls ? entriesOf(field(entry, 'Config')) : []) {
      const control = controls!.get(key)
      const scalar = scalarOf(value)
      if (control) {
        config.set(key, (scalar && readControlValue(control, scalar, {...reading, report})) ?? '')
      } else {
        const hint = suggest(key, controls!.keys(), 'Declare it in controls.yaml, or name the file of controls too.')
        report({code: 'unknown-name', at: keyAt, message: `There is no control ${quote(key)}.`, hint})
        sound = false
      }
    }
    const when = readCondition(field(entry, 'when'), reading.vocabulary, report)
    const places = itemsOf(field(entry, 'environments')).flatMap((item) => nameOf(item) ?? [])
    const environments = places.filter((place) => checkEnvironment(place, {...reading, report})).map(({name}) => name)
    return {...named, when: sound ? when : undefined, config, ...(places.length > 0 && {environments})}
  })
}
