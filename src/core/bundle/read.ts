import {UserError} from '../base/errors.js'
import {quote} from '../base/words.js'
import type {Labels} from '../engine/assign.js'
import type {AttributeType, Primitive} from '../model/expression.js'
import type {CustomOperators} from '../model/operator.js'
import type {ControlType, Project} from '../model/project.js'
import {TYPE_NAMES} from '../rules/attributes.js'
import {Field} from './field.js'
import {BUNDLE_VERSION} from './format.js'
import {readList} from './hashed-list.js'
import {readCondition} from './read-condition.js'
import {readEntry} from './read-entry.js'

const VALUE_TYPES: Record<ControlType, string> = {
  bool: 'boolean',
  int: 'number',
  float: 'number',
  string: 'string',
  url: 'string',
  token: 'string',
}

function readValue(field: Field, type: ControlType): Primitive {
  field.must(typeof field.json() === VALUE_TYPES[type], `a ${VALUE_TYPES[type]}`)
  return field.value as Primitive
}

function readProject(root: Field, operators: CustomOperators): {project: Project; labels: Labels} {
  const version = root.get('version').number(1, Infinity, true)
  if (version > BUNDLE_VERSION)
    throw new UserError(
      `The bundle has version ${version}, and this release reads only version ${BUNDLE_VERSION}. Upgrade it.`,
    )
  for (const name of root.get('operators').list((item) => item.text()))
    if (!Object.hasOwn(operators, name))
      throw new UserError(`The bundle needs the custom operator ${quote(name)}. Pass it in "operators".`)

  const labels = {
    control: new Map<string, string>(),
    rule: new Map<string, string>(),
    experiment: new Map<string, string>(),
  }
  const attributes = root
    .get('attributes')
    .entries((item) => ({type: item.oneOf(Object.keys(TYPE_NAMES) as AttributeType[])}))
  const project: Project = {
    root: '',
    whole: true,
    environment: root.get('environment').orNull((name) => name.text()),
    settings: {
      unit: root.get('unit').text(),
      runtime: 'planout',
      attributes: new Map(attributes),
      sets: {},
      environments: [],
      lint: new Map(),
    },
    controls: root.get('controls').named((item, name) => {
      labels.control.set(name, item.get('label').text())
      const type = item.get('type').oneOf(Object.keys(VALUE_TYPES) as ControlType[])
      return {type, fallback: readValue(item.get('fallback'), type)}
    }),
    lists: new Map(
      root
        .get('lists')
        .named(readList)
        .map((list) => [list.name, list]),
    ),
    rules: [],
    experiments: [],
    archived: [],
    tests: [],
    operators,
  }
  const types = new Map(project.controls.map(({name, type}) => [name, type]))
  project.rules = root.get('rules').named((item, name) => {
    labels.rule.set(name, item.get('label').text())
    const config = item
      .get('config')
      .entries((value, key) => readValue(value, types.get(key) ?? value.fail('is not a control')))
    return {when: readCondition(item.get('when'), project), config: new Map(config)}
  })
  project.experiments = root.get('experiments').named((item, name) => readEntry(item, name, project, labels.experiment))
  return {project, labels}
}

/** The project in a parsed bundle. Throws a `UserError` if any part of it is damaged, or if it is too new. */
export function readBundle(json: unknown, operators: CustomOperators = {}): {project: Project; labels: Labels} {
  const root = new Field(json)
  try {
    return readProject(root, operators)
  } catch (error) {
    if (error instanceof RangeError) root.fail('nests too deeply')
    throw error
  }
}
