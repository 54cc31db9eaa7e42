import {SourceError} from '../core/base/errors.js'
import {compareText} from '../core/base/json-value.js'
import {type Problem, stopsEvaluation} from '../core/base/problem.js'
import {provideFlagLibraries} from '../core/flags/libraries.js'
import type {CustomOperators} from '../core/model/operator.js'
import type {Project} from '../core/model/project.js'
import {checkOperators} from '../core/planout/operators.js'
import {preferSha1} from '../core/runtimes/hashing/sha1.js'
import {discover, discoverFolder, type Discovery, projectAround} from './discover.js'
import {disk, type FileSystem} from './disk/files.js'
import {chooseEnvironment, inEachEnvironment} from './environments.js'
import {flagLibraries} from './flag-libraries.js'
import {importOperators} from './formats/operators.js'
import {resolveNamedArms} from './named-arms.js'
import {readProject, type ReadResult} from './read.js'
import {type AnyRuntimeName, checkRuntimeName} from './runtime-choice.js'
import {simdSha1} from './sha1/simd.js'
import {badArguments} from './soundness/bad-arguments.js'
import {badWeights} from './soundness/bad-weights.js'
import {certainFaults} from './soundness/certain-faults.js'
import type {Check} from './soundness/check.js'
import {duplicateName} from './soundness/duplicate-name.js'
import {missingSalt} from './soundness/missing-salt.js'
import {schema} from './soundness/schema.js'
import {unknownName} from './soundness/unknown-name.js'

/** Every command runs these, since a project that fails one cannot be evaluated. */
const SOUNDNESS_CHECKS: Check[] = [
  schema,
  duplicateName,
  unknownName,
  badArguments,
  certainFaults,
  badWeights,
  missingSalt,
]

/** A project folder, or one or more files. */
export type Paths = string | readonly string[]

export interface LoadOptions {
  /** Replaces the `runtime` key of experiment.yaml, for the files that it applies to. */
  runtime?: AnyRuntimeName | undefined
  /** Replaces the runtime of every experiment, also of those that name their own, or that of one system's flags. */
  forcedRuntime?: AnyRuntimeName | undefined
  /** One of the project's environments. By default EXPERIMENT_ENV, or else its first. */
  env?: string | undefined
  /** Takes the default where the chosen environment is not declared, as in an older version of a project. */
  envMayBeMissing?: boolean | undefined
  /** The clock that flags read, in milliseconds since 1970. By default the real one. */
  now?: number | undefined
  /** The salt of a single loose script. */
  salt?: string | undefined
  /** Custom PlanOut operators, or the path of a module that exports them. Only a path lets `simulate` use threads. */
  operators?: CustomOperators | string | undefined
}

/** A project as it was read, with all that is wrong with it in any environment. */
export interface Inspection extends ReadResult {
  /** The project in each environment, the default first. `project` is the chosen one. */
  environments: Project[]
}

/** In file order, once each: a YAML alias can bring one mistake up several times. */
export function tidied(problems: Problem[]): Problem[] {
  const unique = new Map(
    problems.map((problem) => [
      `${problem.at.file.path}:${problem.at.start}:${problem.code}:${problem.message}`,
      problem,
    ]),
  )
  return [...unique.values()].sort((a, b) => compareText(a.at.file.path, b.at.file.path) || a.at.start - b.at.start)
}

async function inspect(found: Discovery, from: FileSystem, options: LoadOptions): Promise<Inspection> {
  checkRuntimeName(options.runtime)
  checkRuntimeName(options.forcedRuntime)
  preferSha1(simdSha1)
  provideFlagLibraries(flagLibraries)
  const {operators = {}} = options
  const table = typeof operators === 'string' ? await importOperators(operators) : checkOperators(operators)
  const read = await readProject(found, from, {...options, operators: table})
  if (typeof operators === 'string') read.project.operatorsFile = operators
  if (options.now !== undefined) read.project.now = options.now
  const environments = inEachEnvironment(read.project)
  const problems = [...read.problems]
  for (const project of environments) {
    const withArchived = {...project, experiments: [...project.archived, ...project.experiments]}
    problems.push(...SOUNDNESS_CHECKS.flatMap((check) => check({...read, project: withArchived})))
  }
  if (!problems.some(stopsEvaluation)) problems.push(...environments.flatMap(resolveNamedArms))
  // Settings with a mistake may not show which environments there are, and that mistake comes first.
  const undecided = environments[0]!.environment === undefined && problems.some(stopsEvaluation)
  return {
    ...read,
    problems,
    environments,
    project: undecided ? environments[0]! : chooseEnvironment(environments, options.env, options.envMayBeMissing),
  }
}

/** Reads a project, with all that is wrong with it. */
export function inspectProject(paths: Paths, options: LoadOptions): Promise<Inspection> {
  return inspect(discover([paths].flat(), disk), disk, options)
}

function sound({project, problems}: ReadResult): Project {
  const errors = problems.filter(stopsEvaluation)
  if (errors.length > 0) throw new SourceError(tidied(errors))
  return project
}

/** Reads a project that can be evaluated, or throws a `SourceError` with every reason why it cannot. */
export async function loadProject(paths: Paths = '.', options: LoadOptions = {}): Promise<Project> {
  return sound(await inspectProject(paths, options))
}

/** As `loadProject`, with every other environment too. */
export async function loadEnvironments(
  paths: Paths,
  options: LoadOptions,
  from = disk,
): Promise<Pick<Inspection, 'project' | 'environments'>> {
  const read = await inspect(discover([paths].flat(), from), from, options)
  return {project: sound(read), environments: read.environments}
}

/** The project as it is in a commit. One that did not exist yet is empty. */
export async function loadProjectFrom(from: FileSystem, location: string, options: LoadOptions): Promise<Project> {
  const found = from.kind(location) === 'file' ? discover([location], from) : discoverFolder(location, from)
  return sound(await inspect(found, from, found.files.length > 0 ? options : {...options, salt: undefined}))
}

/** As `loadProject`, except that test files named on their own run against the whole project that they lie in. */
export async function loadTests(paths: Paths, options: LoadOptions): Promise<Project> {
  const named = await loadProject(paths, options)
  if (named.whole || named.experiments.length + named.controls.length > 0 || named.flags) return named
  const around = discoverFolder(projectAround(named.root, disk), disk)
  return {...sound(await inspect({...around, whole: false}, disk, options)), tests: named.tests}
}
