import {SourceError} from '../core/base/errors.js'
import type {Report} from '../core/base/problem.js'
import {type SourceFile, startOf} from '../core/base/span.js'
import {closest} from '../core/base/suggest.js'
import type {ScriptNode} from '../core/model/script.js'
import {isFlagd} from './formats/flags/flagd.js'
import {isGrowthbook} from './formats/flags/growthbook.js'
import {DESIGN_KEYS} from './formats/shared/designs.js'
import {settingsSchema} from './formats/shared/schemas.js'
import {parseScript} from './languages/planout/parser.js'
import {parseDocument} from './source/document.js'
import {wholeFile} from './source/embedded.js'
import {entriesOf, field, itemsOf, type Located} from './source/located.js'

export type Parsed = {script: ScriptNode; root?: undefined} | {root: Located; script?: undefined}

/** A statement on the first line that is not a comment. YAML would have a colon or a dash there. */
const STARTS_AS_SCRIPT = /^\s*(?:[A-Za-z_][\w.]*\s*(?:=|<-)|if\s*\(|switch\s*\{|return\s)/

/** Files of systems that people take to be read here. They are known by their text, since they may not parse. */
const FOREIGN = [
  {
    sign: /^(?:experiment_definitions|experiment_sequence)[ \t]*:|^\s*\{\s*"namespace"\s*:\s*\{[^]*"experiment_definitions"\s*:/m,
    message:
      "This is a planout4j namespace. Its format is not read here, and planout4j's allocation is not reproduced.",
    hint: 'To check one of its scripts, save what stands under "assign" as NAME.planout.',
  },
]

/** Parses PlanOut source, YAML or JSON, whichever the file is. */
export function parseFile(file: SourceFile, report: Report): Parsed {
  const foreign = FOREIGN.find(({sign}) => sign.test(file.text))
  if (foreign)
    throw new SourceError([{code: 'schema', at: startOf(file), message: foreign.message, hint: foreign.hint}])
  const code = file.text.replace(/^[ \t]*#.*$/gm, '')
  const isScript = /\.planout$/i.test(file.path)
    ? !/^\s*\{\s*"/.test(code)
    : STARTS_AS_SCRIPT.test(code) && !/\.(?:json|ya?ml)$/i.test(file.path)
  return isScript ? {script: parseScript(wholeFile(file))} : {root: parseDocument(file, report)}
}

export type Kind =
  | 'settings'
  | 'controls'
  | 'rules'
  | 'tests'
  | 'compiled'
  | 'namespace'
  | 'rocketbucket'
  | 'choices'
  | 'experiment'
  | 'flagd'
  | 'growthbook'

function has(node: Located | undefined, ...keys: string[]): boolean {
  return entriesOf(node).some(({key}) => keys.includes(key.toLowerCase()))
}

function itemsHave(node: Located | undefined, ...keys: string[]): boolean {
  return itemsOf(node).some((item) => has(item, ...keys))
}

/** Settings may have an attribute or a set that is named like a key of a feature. */
function holdsFeatures(root: Located): boolean {
  return (
    isGrowthbook(root) &&
    (has(root, 'features') || !entriesOf(root).every(({key}) => Object.hasOwn(settingsSchema.shape, key)))
  )
}

/** Features that were saved alone may have any names, also those that tell other formats. */
function holdsOnlyFeatures(root: Located): boolean {
  const isFeature = (node: Located): boolean => has(node, 'defaultvalue') || field(node, 'rules')?.kind === 'list'
  return entriesOf(root).every(({value}) => isFeature(value)) && holdsFeatures(root)
}

/** Tried in order. The last few catch a file whose telling key is misspelt or missing. */
const SIGNS: [Kind, (root: Located) => boolean][] = [
  ['growthbook', holdsOnlyFeatures],
  ['compiled', (root) => has(root, 'op')],
  ['namespace', (root) => has(root, 'namespace', 'history')],
  ['experiment', (root) => has(root, ...DESIGN_KEYS)],
  ['rocketbucket', (root) => itemsHave(field(root, 'experiments'), 'buckets')],
  ['choices', (root) => has(root, 'experiments') && has(root, 'name')],
  ['flagd', isFlagd],
  ['growthbook', holdsFeatures],
  ['rocketbucket', (root) => has(root, 'experiments')],
  ['controls', (root) => has(root, 'controls') || itemsHave(root, 'fallback', 'type')],
  ['rules', (root) => has(root, 'rules') || itemsHave(root, 'config', 'selectionexpression', 'when')],
  ['tests', (root) => field(root, 'tests')?.kind === 'list' || itemsHave(root, 'expect')],
  [
    'settings',
    (root) =>
      has(root, 'attributes', 'sets', 'store', 'lint', 'server') || field(root, 'environments')?.kind === 'list',
  ],
  [
    'experiment',
    (root) => has(root, 'status', 'salt', 'goal') || entriesOf(root).some(({key}) => closest(key, DESIGN_KEYS)),
  ],
  ['settings', (root) => has(root, 'unit', 'runtime') || field(root, 'tests')?.kind === 'scalar'],
  ['tests', (root) => has(root, 'tests')],
]

/** What a file holds, by its content. */
export function recognize(root: Located): Kind | undefined {
  return SIGNS.find(([, shows]) => shows(root))?.[0]
}
