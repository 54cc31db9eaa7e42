import * as z from 'zod/mini'
import {isMap, type Json, type JsonMap} from '../core/base/json-value.js'
import {
  controlsSchema,
  experimentSchema,
  namespaceSchema,
  RULE_KEYS,
  rulesSchema,
  settingsSchema,
  testsSchema,
} from '../project/formats/shared/schemas.js'

const SCHEMAS = {
  settings: settingsSchema,
  controls: controlsSchema,
  rules: rulesSchema,
  experiment: experimentSchema,
  namespace: namespaceSchema,
  tests: testsSchema,
}

export type SchemaName = keyof typeof SCHEMAS

/** JSON Schema cannot ignore letter case, so a rule gets the usual spellings of each key. */
function withRuleSpellings(node: Json): Json {
  if (Array.isArray(node)) return node.map(withRuleSpellings)
  if (!isMap(node)) return node
  const {properties, required, ...rest} = node
  if (!isMap(properties) || !properties.Config)
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, withRuleSpellings(value)]))
  return {
    ...rest,
    properties: Object.fromEntries(
      Object.entries(properties).flatMap(([key, schema]) => RULE_KEYS[key]!.map((spelling) => [spelling, schema])),
    ),
    allOf: (required as string[]).map((key) => ({anyOf: RULE_KEYS[key]!.map((spelling) => ({required: [spelling]}))})),
  }
}

/** The JSON Schemas for editors, from the schemas that the readers use. Keys are file names. */
export function editorSchemas(): Map<string, string> {
  return new Map(
    Object.entries(SCHEMAS).map(([name, schema]) => {
      const generated = z.toJSONSchema(schema, {target: 'draft-7', io: 'input'}) as JsonMap
      return [
        `${name}.schema.json`,
        `${JSON.stringify(name === 'rules' ? withRuleSpellings(generated) : generated, null, 2)}\n`,
      ]
    }),
  )
}
