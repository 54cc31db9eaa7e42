// The shape of every file. The readers validate against these, and the JSON Schemas come from them.
import * as z from 'zod/mini'
import {CODES} from '../../../core/base/problem.js'
import {FLAG_REASONS} from '../../../core/flags/runtime.js'
import {FIELDS, METRIC_TYPES} from '../../../core/model/measures.js'
import {STATUSES} from '../../../core/model/project.js'
import {runtimeNames} from '../../../core/runtimes/index.js'
import {ALL_RUNTIME_NAMES} from '../../runtime-choice.js'

function about<T extends z.ZodMiniType>(description: string, schema: T): T {
  return schema.check(z.describe(description))
}

function maybe<T extends z.ZodMiniType>(description: string, schema: T): z.ZodMiniOptional<T> {
  return z.optional(about(description, schema))
}

/** Text, which may look like a number or a boolean: it is read as it was written. */
const scalar = z.union([z.string(), z.number(), z.boolean()])
const name = z.union([z.string().check(z.minLength(1)), z.number(), z.boolean()])
const anyMap = z.record(z.string(), z.unknown())
const labels = z.record(z.string(), scalar)
const description = maybe('For people. It changes no hash.', z.nullable(scalar))
const editorHint = {$schema: z.optional(z.string())}
const condition = z.union([z.string(), z.boolean(), z.number()])

const server = z.strictObject({
  port: maybe('The port that `serve` listens on.', z.int()),
  url: maybe('The path of the RocketBucket route.', z.string()),
  cache_max_age: maybe('Seconds for which clients may cache the RocketBucket route.', z.int()),
  api_keys: maybe('Keys of 32 characters or more, sent as X-Api-Key.', z.nullable(z.array(z.string()))),
})

const attribute = z.strictObject({
  type: z.enum(['string', 'int', 'float', 'bool', 'version', 'date']),
  description,
  values: maybe(
    'What synthetic users have: a list, or a map to weights.',
    z.union([z.array(scalar), z.record(z.string(), z.number())]),
  ),
  min: maybe('The least that a synthetic user has.', z.union([z.number(), z.string()])),
  max: maybe('The most that a synthetic user has.', z.union([z.number(), z.string()])),
})

const amount = z.union([z.number(), z.string()])
const metric = z.strictObject({
  name,
  description,
  event: maybe('By default, the name. In a table of participants, a column.', name),
  type: maybe('Per participant: at least once, how often, or the sum; or the value per event.', z.enum(METRIC_TYPES)),
  window: maybe('How long after the first exposure events count, such as 7d.', amount),
  cap: maybe("A limit to each participant's total: a number, or a percentile such as 99%.", z.clone(amount)),
  cuped: maybe('Adjusts by the 14 days before the exposure, or by the column named.', scalar),
  better: z.optional(z.enum(['higher', 'lower'])),
  guardrail: maybe('The relative harm that can be lived with, such as 10%.', z.clone(amount)),
})

const measureKeys = {
  metrics: maybe('What reports measure, beside the goal.', z.nullable(z.array(z.union([name, metric])))),
  data: maybe(
    'Where reports read events, in place of the store, and what their columns are called.',
    z.strictObject({
      from: maybe('Files, or a postgres:// or clickhouse:// URL.', z.string().check(z.minLength(1))),
      table: maybe("The database's table or view.", name),
      columns: z.optional(z.strictObject(Object.fromEntries(FIELDS.map((each) => [each, z.optional(scalar)])))),
      exposure: maybe('What the data calls an exposure.', name),
    }),
  ),
}

const severity = z.enum(['off', 'advice', 'warning', 'error'])
const codeSetting = z.union([
  severity,
  z.strictObject({severity: z.optional(severity), ignore: z.optional(z.array(name))}),
])

export const settingsSchema = z.strictObject({
  ...editorHint,
  unit: maybe("The input that a user's ID binds to.", name),
  runtime: maybe(
    'The production system, for experiments that name none, or for flags. A list gives one for each.',
    z.union([z.enum(ALL_RUNTIME_NAMES), z.array(z.enum(ALL_RUNTIME_NAMES)).check(z.minLength(1))]),
  ),
  attributes: maybe('What rules and scripts may read about a user.', z.nullable(z.record(z.string(), attribute))),
  sets: maybe(
    'Named server settings, for `sets:` tokens.',
    z.nullable(z.record(z.string(), z.record(z.string(), scalar))),
  ),
  environments: maybe('Where the project runs. The first is the default.', z.array(name).check(z.minLength(1))),
  tests: maybe('The folder of expected assignments (default: tests).', z.string().check(z.minLength(1))),
  store: maybe('A SQLite file or a postgres:// URL.', z.string().check(z.minLength(1))),
  lint: maybe(
    'For each code: off, advice, warning or error, or the names to leave alone.',
    z.nullable(
      z.strictObject({
        strict: maybe('Makes advice a warning.', z.boolean()),
        ...Object.fromEntries(
          Object.entries(CODES).map(([code, {summary}]) => [code, maybe(summary, z.clone(codeSetting))]),
        ),
      }),
    ),
  ),
  server: maybe('Settings of `serve`.', server),
  ...measureKeys,
})

const control = z.strictObject({
  name,
  type: z.enum(['bool', 'int', 'float', 'string', 'url', 'token']),
  fallback: about('The value when no rule sets one.', scalar),
  description,
})

const rule = z.strictObject({
  ID: name,
  when: about('Who matches, such as (= platform "ios").', condition),
  Config: about('The controls that the rule sets: all of them, or none.', z.record(z.string(), scalar)),
  environments: maybe('Where the rule runs. By default, everywhere.', z.array(name).check(z.minLength(1))),
  description,
})

export const controlsSchema = z.union([z.array(control), z.strictObject({...editorHint, controls: z.array(control)})])
export const rulesSchema = z.union([z.array(rule), z.strictObject({...editorHint, rules: z.array(rule)})])

/** A rule's keys match in any letter case, and `when` has a second name. */
export const RULE_KEYS: Record<string, string[]> = {
  ID: ['ID', 'id', 'Id'],
  when: ['when', 'When', 'SelectionExpression', 'selectionExpression'],
  Config: ['Config', 'config'],
  environments: ['environments', 'Environments'],
  description: ['description', 'Description'],
}

const variant = z.strictObject({
  name,
  weight: maybe('Relative to the others. Give all variants one, or none.', z.number()),
  params: maybe('What users in this variant get.', z.nullable(anyMap)),
  description,
})

const arm = z.union([name, anyMap])
const stageKeys = {
  status: maybe('Only a live experiment enrols anyone.', z.enum(STATUSES)),
  traffic: maybe(
    'The percent of the users inside `when` who are enrolled: 5 or 5%.',
    z.union([z.number(), z.string()]),
  ),
  winner: maybe('What everyone gets once it is completed: a variant, or a map of params.', z.clone(arm)),
}

const experimentKeys = {
  description,
  ...stageKeys,
  environments: maybe(
    'What differs in other environments.',
    z.nullable(z.record(z.string(), z.strictObject(stageKeys))),
  ),
  force: maybe(
    'For a variant or cell, the user IDs that always get it.',
    z.nullable(z.record(z.string(), z.array(name))),
  ),
  when: maybe('Who may be enrolled, such as (= platform "ios").', condition),
  labels: z.optional(labels),
  goal: maybe('The event that counts as a completion, or the name of a metric.', name),
  sample_size: maybe('The participants planned, in all.', z.int()),
  ...measureKeys,
  control: maybe('What reports compare against: a variant, or a map of params.', z.clone(arm)),
  variants: maybe('The arms.', z.array(z.union([name, variant]))),
  factors: maybe('A full factorial: each factor with its levels.', z.record(z.string(), z.array(z.unknown()))),
  script: maybe('PlanOut source, or compiled code.', z.union([z.string(), anyMap])),
}

export const experimentSchema = z.strictObject({
  ...editorHint,
  name: maybe("By default, the file's name without its extension.", name),
  runtime: maybe('The production system.', z.enum(runtimeNames(({accepts}) => accepts.variants))),
  unit: maybe("The input that a user's ID binds to.", name),
  salt: maybe('By default, the name. Changing it reshuffles every user.', name),
  ...experimentKeys,
})

const additionSchema = z.strictObject({
  add: about("The new member's name.", name),
  segments: about('How many segments it gets, or exactly which.', z.union([z.int(), z.array(z.int())])),
  ...experimentKeys,
})

export const namespaceSchema = z.strictObject({
  ...editorHint,
  namespace: about('The name, which is also the salt.', name),
  description,
  runtime: maybe('The production system.', z.enum(runtimeNames(({accepts}) => accepts.scripts))),
  unit: maybe('The input that decides the segment.', name),
  labels: z.optional(labels),
  goal: maybe('For members that name none.', name),
  ...measureKeys,
  segments: about('How many equal parts the users are divided into.', z.int()),
  defaults: maybe("Params that lie under every user's.", z.nullable(anyMap)),
  history: maybe(
    'Replayed in order. Only ever append.',
    z.nullable(z.array(z.union([additionSchema, z.strictObject({remove: name, description})]))),
  ),
})

const bucket = z.strictObject({
  name,
  percent: z.optional(z.nullable(z.number())),
  data: z.optional(z.nullable(z.array(z.strictObject({name, value: z.unknown()})))),
  description,
})

export const rocketbucketSchema = z.strictObject({
  ...editorHint,
  server: z.optional(server),
  experiments: z.array(
    z.strictObject({
      name,
      description,
      enabled: z.optional(z.boolean()),
      buckets: z.array(bucket),
    }),
  ),
})

const choicesParam = z.strictObject({
  name,
  values: z.strictObject({choices: z.array(scalar), weights: z.optional(z.nullable(z.array(z.number())))}),
})

export const choicesSchema = z.strictObject({
  ...editorHint,
  name,
  salt: z.optional(scalar),
  segments: z.optional(z.unknown()),
  labels: z.optional(z.unknown()),
  experiments: z.nullable(
    z.array(
      z.strictObject({
        name,
        segments: z.unknown(),
        labels: z.optional(z.nullable(labels)),
        params: z.optional(z.nullable(z.array(choicesParam))),
      }),
    ),
  ),
})

const expectedExperiment = z.strictObject({
  enrolled: z.optional(z.boolean()),
  variant: z.optional(z.nullable(scalar)),
  winner: z.optional(z.nullable(scalar)),
  forced: z.optional(z.boolean()),
  reason: maybe('For a flag, what decided its value.', z.enum(FLAG_REASONS)),
  params: maybe('Only the params named here are compared.', anyMap),
  experiment: maybe("In a namespace, the user's member.", z.nullable(scalar)),
  segment: z.optional(z.int()),
  label: z.optional(z.nullable(z.string())),
})

const testCase = z.strictObject({
  name,
  user: name,
  context: maybe("The user's attributes.", z.nullable(anyMap)),
  expect: about(
    'Only what is named here is compared.',
    z.strictObject({
      controls: z.optional(z.record(z.string(), scalar)),
      rules: maybe('All the rules that apply, in order.', z.array(name)),
      experiments: z.optional(z.record(z.string(), expectedExperiment)),
    }),
  ),
})

export const testsSchema = z.union([z.array(testCase), z.strictObject({...editorHint, tests: z.array(testCase)})])
