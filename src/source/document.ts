import {attempt} from './errors.js'
import {parseJson} from './json.js'
import type {Located} from './located.js'
import type {Problem, Report} from './problem.js'
import type {SourceFile} from './span.js'
import {parseYaml} from './yaml.js'

/** Reads YAML or JSON: by the file's extension, or else by how it starts. */
export function parseDocument(file: SourceFile, report: Report): Located {
  if (/\.ya?ml$/i.test(file.path)) return parseYaml(file, report)
  if (/\.json$/i.test(file.path)) return parseJson(file, report)
  const looksLikeJson = /^\s*(?:\/[/*]|[[{])/.test(file.text)
  if (!looksLikeJson) return parseYaml(file, report)
  // YAML in flow style starts with a bracket too; a quoted first key tells them apart.
  if (/^[\s[{]*(?:\/[/*]|["“])/.test(file.text)) return parseJson(file, report)
  const problems: Problem[] = []
  const json = attempt(
    () => {},
    () => parseJson(file, (problem) => problems.push(problem)),
  )
  if (!json) return parseYaml(file, report)
  for (const problem of problems) report(problem)
  return json
}
