import fs from 'node:fs'
import {createRequire} from 'node:module'
import path from 'node:path'
import {fileError, UserError} from '../core/base/errors.js'
import type {JsonMap} from '../core/base/json-value.js'
import {stopsEvaluation} from '../core/base/problem.js'
import {listOf, quote} from '../core/base/words.js'
import type {Factor, RuntimeName} from '../core/model/project.js'
import {USER_ID} from '../core/model/queries.js'
import {BUILT_IN_ATTRIBUTES} from '../core/rules/attributes.js'
import {RUNTIMES} from '../core/runtimes/index.js'
import {discoverFolder, USUAL_TESTS} from '../project/discover.js'
import {disk} from '../project/disk/files.js'
import {writeAtomically} from '../project/disk/write.js'
import {readProject} from '../project/read.js'
import type {SchemaName} from './editor-schemas.js'
import {inlineYaml} from './yaml-text.js'

/** Copied into the project, so that editors find them wherever the tool is installed. */
const SCHEMA_FOLDER = '.schemas'

const schemaLine = (name: SchemaName, up = '.'): string =>
  `# yaml-language-server: $schema=${up}/${SCHEMA_FOLDER}/${name}.schema.json\n`

/** The line that gives a new file in experiments/ its schema, in a project that has the schemas. */
export function schemaHeader(root: string, name: SchemaName): string {
  return disk.kind(path.join(root, SCHEMA_FOLDER)) ? schemaLine(name, '..') : ''
}

export interface NewExperiment {
  /** `namespace/member` for a member. */
  name: string
  variants: string[]
  /** If there are any, they are the design, in place of the variants. */
  factors?: Factor[] | undefined
  /** How many a member takes. */
  segments?: number | undefined
  description?: string | undefined
  goal?: string | undefined
}

export const USUAL_VARIANTS = 'control,treatment'

export function parseVariants(text = USUAL_VARIANTS): string[] {
  const variants = text.split(',').map((variant) => variant.trim())
  if (variants.length >= 2 && !variants.includes('') && new Set(variants).size === variants.length) return variants
  throw new UserError(
    'An experiment needs two or more different variants.',
    'Put commas between them: control,treatment.',
  )
}

export function experimentFile(
  {name, variants, factors = [], description, goal}: NewExperiment,
  status: string,
  runtime: RuntimeName,
  paramsOf = (_: string): JsonMap => ({}),
): string {
  const {accepts, skew} = RUNTIMES[runtime]
  const percents = variants.map((_, i) => Math.floor(100 / variants.length) + (i < 100 % variants.length ? 1 : 0))
  const weighted = variants.map((variant, i) => ({name: variant, weight: percents[i]}))
  const entries = weighted.map(
    ({name: variant, weight}) =>
      `  - {name: ${inlineYaml(variant)}, ${accepts.weights === 'percents' ? `weight: ${weight}, ` : ''}params: ${inlineYaml(paramsOf(variant))}}\n`,
  )
  return [
    description ? `description: ${inlineYaml(description)}\n` : '',
    `status: ${status}\n`,
    '# The salt is written out, so that renaming this file moves nobody.\n',
    `salt: ${inlineYaml(skew?.(name, weighted)?.betterSalt ?? name)}\n`,
    goal ? `goal: ${inlineYaml(goal)}\n` : '',
    factors.length > 0
      ? `factors:\n${factors.map((factor) => `  ${inlineYaml(factor.name)}: ${inlineYaml(factor.levels)}\n`).join('')}`
      : `variants:\n${entries.join('')}`,
  ].join('')
}

/** Writes all the files, or none if any exists. */
function create(files: Map<string, string>): string[] {
  const existing = [...files.keys()].filter((file) => disk.kind(file))
  if (existing.length > 0)
    throw new UserError(
      `${listOf(existing.map((file) => disk.display(file)))} already ${existing.length > 1 ? 'exist' : 'exists'}. Nothing was written.`,
    )
  for (const [file, text] of files) writeAtomically(file, text)
  return [...files.keys()].map((file) => disk.display(file))
}

function shippedSchemas(): [string, string][] {
  const folder = path.dirname(createRequire(import.meta.url).resolve('#settings-schema'))
  try {
    return fs
      .readdirSync(folder)
      .map((name) => [`${SCHEMA_FOLDER}/${name}`, fs.readFileSync(path.join(folder, name), 'utf8')])
  } catch (error) {
    throw fileError('read', folder, error)
  }
}

export function checkUnit(unit: string): void {
  if (unit.trim() === '') throw new UserError('The unit needs a name.')
  if (unit !== USER_ID && BUILT_IN_ATTRIBUTES.has(unit))
    throw new UserError(`${quote(unit)} is an attribute, and cannot be the ID too.`)
}

const OWN_FOLDER = 'Give the project a folder of its own: "experiment init ab-tests".'

/** Nothing in the folder would become part of a new project and break it. */
export async function checkVacant(root: string): Promise<void> {
  if (disk.kind(root) !== 'folder') return
  const found = discoverFolder(root, disk)
  const [problem] = (await readProject(found, disk, {})).problems.filter(stopsEvaluation)
  const [first] = found.files
  if (problem && !found.files.some(({role}) => role === 'settings'))
    throw new UserError(
      `${problem.at.file.path} would be read as part of the project, and break it. Nothing was written.`,
      OWN_FOLDER,
    )
  if (first)
    throw new UserError(
      `There is already a project here: ${disk.display(first.path)} exists. Nothing was written.`,
      'To add to it, run "experiment new NAME".',
    )
}

/** Writes a small working project, and gives its files. */
export async function createProject(root: string, runtime: RuntimeName, unit: string): Promise<string[]> {
  await checkVacant(root)
  const tests = [USUAL_TESTS, 'experiment-tests'].find((folder) => !disk.kind(path.join(root, folder)))
  if (!tests) throw new UserError('tests/ and experiment-tests/ are both taken. Nothing was written.', OWN_FOLDER)
  const testsKey =
    tests === USUAL_TESTS ? '' : `tests: ${tests} # the expected assignments, since tests/ is the app's\n`
  checkUnit(unit)
  const banner = {
    name: 'banner',
    variants: ['control', 'blue'],
    description: 'Does a blue banner bring more signups?',
    goal: 'signup',
  }
  const files: [string, string][] = [
    [
      'experiment.yaml',
      `${schemaLine('settings')}runtime: ${runtime} # the production system that assigns your users
unit: ${inlineYaml(unit)} # the input that a user's ID binds to
${testsKey}lint: {strict: true} # advice counts as warnings
attributes: # what rules may read, and how synthetic users are drawn
  platform: {type: string, values: {ios: 45, android: 45, web: 10}}
`,
    ],
    [
      'controls.yaml',
      `${schemaLine('controls')}- {name: ChatEnabled, type: bool, fallback: false, description: Is chat on?}\n`,
    ],
    [
      'rules.yaml',
      `${schemaLine('rules')}# Rules run top to bottom, so a holdback comes before its launch.
- ID: Chat-Holdback
  when: (and (= platform "ios") (in-sample-group "Chat" 5 user-id))
  Config: {ChatEnabled: false}
- ID: Chat-Launch
  when: (= platform "ios")
  Config: {ChatEnabled: true}
`,
    ],
    [
      'experiments/banner.yaml',
      schemaLine('experiment', '..') +
        experimentFile(banner, 'live', runtime, (variant) => ({color: variant === 'blue' ? 'blue' : 'gray'})),
    ],
    [
      `${tests}/chat.yaml`,
      `${schemaLine('tests', '..')}- name: The web has no chat
  user: "42"
  context: {platform: web}
  expect: {controls: {ChatEnabled: false}}
`,
    ],
    ...shippedSchemas(),
  ]
  return create(new Map(files.map(([file, text]) => [path.join(root, file), text])))
}
