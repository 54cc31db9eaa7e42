import {SourceError, UserError} from '../core/base/errors.js'
import type {Json} from '../core/base/json-value.js'
import {type Problem, type Report, stopsEvaluation} from '../core/base/problem.js'
import type {ScriptNode} from '../core/model/script.js'
import {readSource} from '../project/disk/files.js'
import {fromCompiled, toCompiled} from '../project/languages/planout/compiled.js'
import {parseScript} from '../project/languages/planout/parser.js'
import {printScript} from '../project/languages/planout/printer.js'
import {parseFile} from '../project/recognize.js'
import {embedded, wholeFile} from '../project/source/embedded.js'
import {parseJson} from '../project/source/json.js'
import {field} from '../project/source/located.js'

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

/** The script in a file of source or of compiled code, or under an experiment's `script` key. */
async function readScriptFile(path: string): Promise<ScriptNode> {
  const file = await readSource(path)
  const isData = /\.(?:json|ya?ml)$/i.test(path) || /^\s*\{\s*"/.test(file.text)
  if (!isData) return parseScript(wholeFile(file))
  return strictly((report) => {
    const {script, root} = parseFile(file, report)
    const code = field(root, 'script') ?? root
    if (script) return script
    if (code?.kind === 'scalar' && code !== root) return parseScript(embedded(code))
    if (code && field(code, 'op')) return fromCompiled(code, report)
    throw new UserError(
      `${file.path} holds no PlanOut script.`,
      'Give it PlanOut source, or compiled code that starts with {"op": ...}.',
    )
  })
}

export async function compileFile(path: string, format: 'json' | 'planout'): Promise<string> {
  const script = await readScriptFile(path)
  return format === 'planout' ? printScript(script) : `${JSON.stringify(toCompiled(script), null, 2)}\n`
}
