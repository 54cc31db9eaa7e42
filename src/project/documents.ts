import path from 'node:path'
import {attempt, SourceError} from '../core/base/errors.js'
import type {Report} from '../core/base/problem.js'
import {type SourceFile, startOf} from '../core/base/span.js'
import {type Discovery, type FoundFile, SINGLE_FILES, testsIn, USUAL_TESTS} from './discover.js'
import {type FileSystem, readSource} from './disk/files.js'
import {type Kind, type Parsed, parseFile, recognize} from './recognize.js'
import {field, textOf} from './source/located.js'

/** A file that has been parsed and recognised. `parsed` is missing if it is empty or does not parse. */
export interface Document {
  file: SourceFile
  kind: Kind | 'source' | undefined
  parsed?: Parsed | undefined
  unreadable: boolean
}

const EXPERIMENT_KINDS: Kind[] = [
  'compiled',
  'namespace',
  'rocketbucket',
  'choices',
  'experiment',
  'flagd',
  'growthbook',
]

function kindByName(file: string): Kind | undefined {
  const {name} = path.parse(file)
  return (['settings', 'controls', 'rules'] as const).find((role) => SINGLE_FILES[role] === name)
}

async function readDocument({path: location, role}: FoundFile, from: FileSystem, report: Report): Promise<Document> {
  const expected = role === 'experiments' ? undefined : role === 'any' ? kindByName(location) : role
  // What is no experiment by its name, and does not parse, is out of place and not misspelt.
  const stray = role === 'experiments' && !/\.(?:ya?ml|json|planout)\b/i.test(path.basename(location))
  const reportUnreadable: Report = (problem) =>
    report(
      stray && problem.code === 'syntax'
        ? {
            code: 'schema',
            at: startOf(problem.at.file),
            message: 'This file does not hold an experiment or a namespace.',
            hint: 'Move it out of experiments/, or end its name in .yaml, .json or .planout.',
          }
        : problem,
    )
  let file: SourceFile
  try {
    file = await readSource(location, from)
  } catch (error) {
    if (!(error instanceof SourceError)) throw error
    error.problems.forEach(reportUnreadable)
    return {file: error.problems[0]!.at.file, kind: expected, unreadable: true}
  }
  const parsed = attempt(reportUnreadable, () => parseFile(file, report))
  if (!parsed) return {file, kind: expected, unreadable: true}
  if (parsed.script) return {file, kind: 'source', parsed, unreadable: false}
  const isEmpty = parsed.root.kind === 'scalar' && parsed.root.value === null
  const seen = recognize(parsed.root)
  if (role === 'tests' && parsed.root.kind === 'map' && !seen && !field(parsed.root, 'expect')) {
    const hint =
      'If this folder is your app\'s, name another for them in experiment.yaml, such as "tests: experiment-tests".'
    report({
      code: 'schema',
      at: startOf(file),
      message: 'This file does not hold a list of expected assignments.',
      hint,
    })
    return {file, kind: role, unreadable: false}
  }
  const fits = role === 'any' || (role === 'experiments' && seen && EXPERIMENT_KINDS.includes(seen))
  const kind = (fits ? seen : undefined) ?? expected
  if (!kind) {
    const wanted =
      role === 'any' ? 'settings, controls, rules, tests, an experiment or a namespace' : 'an experiment or a namespace'
    const hint =
      'An experiment has "variants", "factors" or "script"; a namespace has "namespace" and "history"; flagd has "flags"; GrowthBook has "features".'
    report({
      code: 'schema',
      at: startOf(file),
      message: `This file ${isEmpty ? 'is empty, and so ' : ''}does not hold ${wanted}.`,
      hint,
    })
  }
  return {file, kind, parsed: isEmpty ? undefined : parsed, unreadable: false}
}

function findTests(root: string, settings: Document | undefined, from: FileSystem, report: Report): FoundFile[] {
  const named = field(settings?.parsed?.root, 'tests')
  // With settings that do not parse, the folder is not known, and an app's own files must not be blamed.
  if (settings?.unreadable) return []
  const folder = path.join(root, textOf(named) || USUAL_TESTS)
  const [top] = path.relative(root, folder).split(path.sep)
  if (!named || !(['', '..', 'experiments', 'lists'].includes(top!) || path.isAbsolute(textOf(named) ?? '')))
    return testsIn(folder, from)
  const message = '"tests" must name a folder of its own, inside the project.'
  report({code: 'schema', at: named.at, message, hint: 'For example: tests: experiment-tests'})
  return []
}

/** Reads the files that were found, and the project's own settings and controls where loose files need them. */
export async function readDocuments(
  {root, files, context, whole}: Discovery,
  from: FileSystem,
  report: Report,
): Promise<Document[]> {
  const documents: Document[] = []
  for (const found of files) documents.push(await readDocument(found, from, report))
  const settings = documents.find(({kind}) => kind === 'settings')
  for (const found of whole && files.length > 0 ? findTests(root, settings, from, report) : [])
    documents.push(await readDocument(found, from, report))
  const has = (kind: string): boolean => documents.some((document) => document.kind === kind)
  const wanted = context.filter(({path: location, role}) => {
    const named = documents.some(({file}) => file.path === from.display(location))
    return !named && !has(role) && (role === 'settings' || has('rules'))
  })
  for (const found of wanted) {
    // Beside loose files, experiment.yaml may just as well be somebody's experiment.
    const document = await readDocument({...found, role: 'any'}, from, report)
    if (document.kind === found.role) documents.push(document)
  }

  for (const kind of whole ? ['settings', 'controls', 'rules'] : ['settings']) {
    const [first, ...others] = documents.filter((document) => document.kind === kind)
    for (const other of others) {
      report({
        code: 'schema',
        at: startOf(other.file),
        message: `${first!.file.path} already holds the ${kind}.`,
        hint: 'Keep one of the two files.',
      })
      other.parsed = undefined
    }
  }
  return documents
}
