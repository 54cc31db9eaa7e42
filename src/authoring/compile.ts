import {SourceError, UserError} from '../core/base/errors.js'
import type {Json} from '../core/base/json-value.js'
import {type Problem, type Report, stopsEvaluation} from '../core/base/problem.js'
import {quote} from '../core/base/words.js'
import {systemOf} from '../core/flags/systems.js'
import type {ScriptNode} from '../core/model/script.js'
import {readSource} from '../project/disk/files.js'
import {fromCompiled, toCompiled} from '../project/languages/planout/compiled.js'
import {parseScript} from '../project/languages/planout/parser.js'
import {printScript} from '../project/languages/planout/printer.js'
import {type LoadOptions, loadProject} from '../project/load.js'
import {parseFile, recognize} from '../project/recognize.js'
import {embedded, wholeFile} from '../project/source/embedded.js'
import {parseJson} from '../project/source/json.js'
import {field, type Located, textOf} from '../project/source/located.js'
import {experimentScript} from './experiment-script.js'

function strictly<T>(read: (report: Report) => T): T {
  const problems: Problem[] = []
  const result = read((problem) => stopsEvaluation(problem) && problems.push(problem))
  if (problems.length > 0) throw new SourceError(problems)
  return result
}

/** PlanOut source to the JSON that production interpreters load. `path` is for error messages. */
export function compile(source: string, path = 'script'): Json {
  return toCompiled(parseScript(wholeFile({path, text: source.replace(/\r\n?/g, '\n')})))
}

/** Compiled PlanOut code to readable source. */
export function decompile(code: Json): string {
  return printScript(
    strictly((report) => fromCompiled(parseJson({path: 'code', text: JSON.stringify(code)}, report), report)),
  )
}

/** Whether the file says more about who gets what than a script under its `script` key does. */
function isExperiment(root: Located): boolean {
  const kind = recognize(root)
  if (kind !== 'experiment') return ['namespace', 'rocketbucket', 'choices', 'flagd', 'growthbook'].includes(kind ?? '')
  const keys = ['variants', 'factors', 'when', 'traffic', 'force', 'environments']
  return keys.some((key) => field(root, key)) || (textOf(field(root, 'status')) ?? 'live') !== 'live'
}

/** The script in a file of source or of compiled code, or under a `script` key. Undefined for a whole experiment. */
async function readScriptFile(path: string): Promise<ScriptNode | undefined> {
  const file = await readSource(path)
  const isData = /\.(?:json|ya?ml)$/i.test(path) || /^\s*\{\s*"/.test(file.text)
  if (!isData) return parseScript(wholeFile(file))
  return strictly((report) => {
    const {script, root} = parseFile(file, report)
    if (script) return script
    if (isExperiment(root)) return undefined
    const code = field(root, 'script') ?? root
    if (code.kind === 'scalar' && code !== root) return parseScript(embedded(code))
    if (field(code, 'op')) return fromCompiled(code, report)
    throw new UserError(
      `${file.path} holds no PlanOut script.`,
      'Give it an experiment file, PlanOut source, or compiled code that starts with {"op": ...}.',
    )
  })
}

export interface Compiled {
  text: string
  /** How production must run it, for an experiment file. */
  note?: string
}

export async function compileFile(
  path: string,
  format: 'json' | 'planout',
  options: LoadOptions = {},
): Promise<Compiled> {
  const print = (script: ScriptNode): string =>
    format === 'planout' ? printScript(script) : `${JSON.stringify(toCompiled(script), null, 2)}\n`
  const script = await readScriptFile(path)
  if (script) return {text: print(script)}
  if (path === '-')
    throw new UserError(
      'An experiment cannot be compiled from stdin.',
      'Name its file, which says what project it is in.',
    )
  const project = await loadProject(path, options)
  const [entry] = [...project.experiments, ...project.archived]
  const [flag] = project.flags ?? []
  if (flag)
    throw new UserError(`${path} holds flags, which are left to ${systemOf(flag.runtime)} and have no PlanOut form.`)
  if (!entry) throw new UserError(`${path} holds no experiment.`)
  return {
    text: print(experimentScript(entry, project)),
    note: `Run it under the salt ${JSON.stringify(entry.salt)}, with the user's ID as ${quote(entry.unit)}.`,
  }
}
