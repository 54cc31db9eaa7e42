import {inPlace, SourceError, UserError} from '../../core/base/errors.js'
import {isMap, type Json, type JsonMap, own, sameJson} from '../../core/base/json-value.js'
import {placeOf, positionOf} from '../../core/base/span.js'
import {closest, suggest} from '../../core/base/suggest.js'
import {quote} from '../../core/base/words.js'
import type {Assignment} from '../../core/engine/assign.js'
import type {Expectation, Project, TestCase} from '../../core/model/project.js'
import {controlValue} from '../../project/formats/controls.js'
import {Explainer, type Explanation} from './explain.js'

export interface TestFailure {
  /** Such as `controls.ChatEnabled`; empty when the user could not be assigned at all. */
  path: string
  line: number
  expected?: Json
  /** Missing where the path leads to nothing. */
  actual?: Json
  message?: string
}

export interface TestResult {
  name: string
  file: string
  line: number
  user: string
  passed: boolean
  failures: TestFailure[]
  /** For a test that failed. */
  explain?: Explanation
}

export interface TestRun {
  passed: number
  failed: number
  results: TestResult[]
}

/** The expected value in the type that the result has, so that `"25"` fits an int and `007` a name. */
function typedExpectation({path: [section, name, key], value, text}: Expectation, project: Project): Json {
  if (text === undefined) return value
  const control = section === 'controls' ? project.controls.find((each) => each.name === name) : undefined
  if (!control) return ['variant', 'experiment', 'winner'].includes(key!) ? text : value
  try {
    return controlValue(control.type, text, project.settings.sets)
  } catch (error) {
    if (error instanceof UserError) return value
    throw error
  }
}

/** What an experiment's result means by leaving these out. */
const UNLESS_GIVEN = {winner: null, forced: false}

function compare(expectation: Expectation, assignment: Assignment, project: Project): TestFailure[] {
  const {path, at} = expectation
  const expected = typedExpectation(expectation, project)
  const failure = {path: path.join('.'), line: positionOf(at.file, at.start).line, expected}
  let actual = assignment as unknown as Json
  for (const [depth, key] of path.entries()) {
    const parent: JsonMap = isMap(actual) ? {...(depth === 2 && UNLESS_GIVEN), ...actual} : {}
    const next = own(parent, key)
    if (next === undefined) {
      const missing =
        depth === 1 ? `There is no ${path[0] === 'controls' ? 'control' : 'experiment'}` : 'The user gets no'
      return [{...failure, message: `${missing} ${quote(key)}. ${suggest(key, Object.keys(parent)) ?? ''}`.trim()}]
    }
    actual = next
  }
  // `banner: {}` asks only that the experiment exists.
  return sameJson(actual, expected) || (path.length === 2 && isMap(expected)) ? [] : [{...failure, actual}]
}

function runCase(test: TestCase, explainer: Explainer): TestResult {
  const {project, contexts} = explainer.assigner
  const {line} = positionOf(test.at.file, test.at.start)
  const result = {name: test.name, file: test.at.file.path, line, user: test.user}
  const context = inPlace(placeOf(test.at), () => contexts.read(test.context))
  const misspelt = Object.keys(test.context).flatMap((name) => {
    const meant = contexts.bind([name], 'map').length > 0 ? undefined : closest(name, contexts.names)
    return meant ? [{path: '', line, message: `Nothing reads ${quote(name)}. Did you mean ${quote(meant)}?`}] : []
  })
  if (misspelt.length > 0) return {...result, passed: false, failures: misspelt}
  try {
    const {explain, ...assignment} = explainer.explain({id: test.user, context})
    const failures = test.expectations.flatMap((expectation) => compare(expectation, assignment, project))
    return {...result, passed: failures.length === 0, failures, ...(failures.length > 0 && {explain})}
  } catch (error) {
    if (!(error instanceof SourceError)) throw error
    return {...result, passed: false, failures: [{path: '', line, message: error.message}]}
  }
}

/** Runs the expected assignments in tests/. */
export function runTests(project: Project): TestRun {
  const explainer = new Explainer(project)
  const results = project.tests.map((test) => runCase(test, explainer))
  const passed = results.filter((result) => result.passed).length
  return {passed, failed: results.length - passed, results}
}
