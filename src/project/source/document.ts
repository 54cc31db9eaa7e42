import {attempt, SourceError, syntaxError} from '../../core/base/errors.js'
import type {Problem, Report} from '../../core/base/problem.js'
import type {SourceFile} from '../../core/base/span.js'
import {parseJson} from './json.js'
import type {Located} from './located.js'
import {parseYaml} from './yaml.js'

function parseEither(file: SourceFile, report: Report): Located {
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

/** What a piece that was copied from a larger document lacks around it. */
const FRAGMENTS = [
  {brackets: '[]', sign: /^\s*\{/, what: 'the items of a list, without its brackets'},
  {brackets: '{}', sign: /^\s*"/, what: 'the keys of a map, without its braces'},
]

function parsesAsJson(text: string): boolean {
  const ignore = (): void => {}
  return attempt(ignore, () => parseJson({path: '', text}, ignore)) !== undefined
}

/** Reads YAML or JSON: by the file's extension, or else by how it starts. */
export function parseDocument(file: SourceFile, report: Report): Located {
  try {
    return parseEither(file, report)
  } catch (error) {
    if (!(error instanceof SourceError)) throw error
    const code = file.text.replace(/^\s*(?:#|\/\/).*$/gm, '')
    const fragment = FRAGMENTS.find(({sign}) => sign.test(code))
    if (!fragment) throw error
    const [open, close] = fragment.brackets
    const withCommas = code.replace(/\}(?=\s*\n\s*\{)/g, '},')
    if (!parsesAsJson(`${open}${withCommas}\n${close}`)) throw error
    const commas = withCommas === code ? '' : ', and a comma between the items'
    const hint = `Put "${open}" at the start of the file and "${close}" at its end${commas}.`
    throw syntaxError(error.problems[0]!.at, `This file holds ${fragment.what}.`, hint)
  }
}
