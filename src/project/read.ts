import path from 'node:path'
import {UserError} from '../core/base/errors.js'
import type {Problem, Report} from '../core/base/problem.js'
import {type Span, startOf} from '../core/base/span.js'
import {isFlagRuntime} from '../core/flags/systems.js'
import type {CustomOperators} from '../core/model/operator.js'
import type {Control, Experiment, Namespace, Project, UserList} from '../core/model/project.js'
import type {Discovery} from './discover.js'
import type {FileSystem} from './disk/files.js'
import {type Document, readDocuments} from './documents.js'
import {readChoices} from './formats/choices.js'
import {type DeclaredControl, readControls} from './formats/controls.js'
import {readExperiment, scriptExperiment} from './formats/experiment.js'
import {FLAG_READERS} from './formats/flags/index.js'
import {readList} from './formats/lists.js'
import {readNamespace} from './formats/namespace.js'
import {readRocketbucket} from './formats/rocketbucket.js'
import {readRules} from './formats/rules.js'
import {defaultSettings, readSettings} from './formats/settings.js'
import type {Reading} from './formats/shared/reading.js'
import {readTests} from './formats/tests.js'
import {loggedChecksums} from './languages/planout/checksum.js'
import {fromCompiled} from './languages/planout/compiled.js'
import {type AnyRuntimeName, chooseRuntime} from './runtime-choice.js'
import type {Located} from './source/located.js'

export interface ReadOptions {
  /** Replaces the `runtime` key of experiment.yaml. */
  runtime?: AnyRuntimeName | undefined
  /** Replaces the runtime of every experiment, also of those that name one. */
  forcedRuntime?: AnyRuntimeName | undefined
  /** The salt of a single loose script. */
  salt?: string | undefined
  operators?: CustomOperators | undefined
}

export interface ReadResult {
  project: Project
  /** Every control that has a name, sound or not. */
  declaredControls: DeclaredControl[]
  listsAt: Map<string, Span>
  problems: Problem[]
}

const EXPERIMENT_READERS: Partial<Record<string, (root: Located, reading: Reading) => (Experiment | Namespace)[]>> = {
  experiment: readExperiment,
  namespace: readNamespace,
  rocketbucket: readRocketbucket,
  choices: readChoices,
  compiled: (root, reading) => [
    {
      ...scriptExperiment(root.at.file, fromCompiled(root, reading.report), root, reading),
      checksums: loggedChecksums(root),
    },
  ],
}

function readExperiments({file, kind, parsed}: Document, reading: Reading): (Experiment | Namespace)[] {
  if (parsed?.script) return [scriptExperiment(file, parsed.script, undefined, reading)]
  return (parsed && kind && EXPERIMENT_READERS[kind]?.(parsed.root, reading)) ?? []
}

async function readLists(
  {lists, root}: Discovery,
  unit: string,
  from: FileSystem,
  report: Report,
): Promise<{lists: Map<string, UserList | undefined>; listsAt: Map<string, Span>}> {
  const byName = new Map<string, UserList | undefined>()
  const listsAt = new Map<string, Span>()
  for (const file of lists) {
    const name = path
      .relative(path.join(root, 'lists'), file)
      .replaceAll(path.sep, '/')
      .replace(/\.\w+$/, '')
    const at = startOf({path: from.display(file), text: ''})
    listsAt.set(name, at)
    if (byName.has(name))
      report({code: 'duplicate-name', at, message: `Two files hold the list "${name}".`, hint: 'Keep one of them.'})
    else byName.set(name, await readList(file, unit, from, report))
  }
  return {lists: byName, listsAt}
}

/** Stands for a set that holds every name. */
class Everything extends Set<string> {
  override has(): boolean {
    return true
  }
}

/** Lowers every file to the model, with the rules and stages of all environments. It goes on past mistakes, so that one run finds them all. */
export async function readProject(found: Discovery, from: FileSystem, options: ReadOptions): Promise<ReadResult> {
  const problems: Problem[] = []
  const report: Report = (problem) => void problems.push(problem)
  const documents = await readDocuments(found, from, report)
  const roots = (kind: string): Located[] =>
    documents.flatMap((document) => (document.kind === kind && document.parsed?.root) || [])
  const unreadable = (kind: string): boolean =>
    documents.some((document) => document.unreadable && (document.kind === kind || (!found.whole && !document.kind)))

  const salted = documents.filter(
    ({kind, unreadable}) => unreadable || ['source', 'compiled', 'experiment'].includes(kind ?? ''),
  )
  if (options.salt !== undefined && (found.whole || found.files.length > 1 || salted.length === 0)) {
    throw new UserError('--salt applies to a single loose script.', 'In a project, give the experiment a "salt" key.')
  }
  const broken = unreadable('settings') ? new Everything() : new Set<string>()
  const [settingsRoot] = roots('settings')
  const settings = settingsRoot ? readSettings(settingsRoot, broken, report) : defaultSettings()
  const {runtime, forcedRuntime} = options
  if (runtime) chooseRuntime(settings, runtime)
  if (isFlagRuntime(forcedRuntime)) chooseRuntime(settings, forcedRuntime)
  const {lists, listsAt} = await readLists(found, settings.unit, from, report)
  const operators = options.operators ?? {}
  const vocabulary = {attributes: settings.attributes, broken, lists}
  const reading: Reading = {
    salt: options.salt,
    forcedRuntime: isFlagRuntime(forcedRuntime) ? undefined : forcedRuntime,
    report,
    settings,
    vocabulary,
    operators,
    settingsAreKnown: !unreadable('settings'),
  }

  const declaredControls = roots('controls').flatMap((root) => readControls(root, reading))
  const controlsByName = unreadable('controls')
    ? undefined
    : new Map(declaredControls.toReversed().map((control) => [control.name, control]))
  const project: Project = {
    root: found.root,
    whole: found.whole,
    settings,
    controls: declaredControls.filter((control): control is Control => control.fallback !== undefined),
    rules: roots('rules').flatMap((root) => readRules(root, controlsByName, reading)),
    lists: new Map([...lists].flatMap(([name, list]) => (list ? [[name, list]] : []))),
    experiments: documents.flatMap((document) => readExperiments(document, reading)),
    archived: [],
    tests: roots('tests').flatMap((root) => readTests(root, reading)),
    operators,
  }
  const flags = documents.flatMap(
    ({kind, parsed}) => (kind && parsed?.root && FLAG_READERS[kind]?.(parsed.root, reading)) ?? [],
  )
  if (flags.length > 0) project.flags = flags
  return {project, declaredControls, listsAt, problems}
}
