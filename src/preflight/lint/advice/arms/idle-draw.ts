import type {Problem} from '../../../../core/base/problem.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {CallNode} from '../../../../core/model/script.js'
import type {DrawFacts} from '../../../../core/planout/analysis/script-facts.js'
import {asNumeric, describeValue} from '../../../../core/planout/values.js'
import type {Assignment} from '../../paths/path.js'
import type {Ending, Paths} from '../../paths/paths.js'
import {isListed, onlyValue, union} from '../../paths/possible.js'
import {isAATest} from '../names.js'
import type {Advisor, Study} from '../study.js'
import {enrols, following, valuesIn} from './context.js'
import {alike, IF_AA, ifListInText} from './no-contrast.js'

function oneOutcome({node, variable}: DrawFacts, draws: DrawFacts[], paths: Paths): Problem[] {
  const value = onlyValue(paths.valuesAt(node))
  if (value === undefined) return []
  // A single choice for one group may stand beside a real draw for the others.
  const rivals = draws.filter((other) => other.variable === variable).map((other) => paths.valuesAt(other.node))
  const isWrittenOnce = node.args.some(
    ({name, value}) => name === 'choices' && value.kind === 'list' && value.items.length === 1,
  )
  if (isWrittenOnce && onlyValue(union(rivals)) === undefined) return []
  const message = `This draw always gives ${describeValue(value)}, so it makes no arms to compare.`
  return [alike(node.at, message, ifListInText(value) ?? `Give it outcomes that differ. ${IF_AA}`)]
}

/** A draw that picks no branch or entry, and is no coin, is a param in its own right, whatever is worked out from it. */
function isSelector(node: CallNode, endings: Ending[], derived: string[], {calls, follow}: Study): boolean {
  const outcomes = follow().valuesAt(node)
  const setters = (name: string): Set<Assignment> =>
    new Set(endings.flatMap(({variables}) => variables.get(name)!.setBy))
  return (
    (isListed(outcomes) && outcomes.listed.every((value) => [0, 1].includes(Number(asNumeric(value))))) ||
    derived.some((name) => setters(name).size > 1) ||
    calls.some((call) => call.op === 'index' && follow().sourcesAt(call).draws.includes(node))
  )
}

function noEffect({node, variable}: DrawFacts, study: Study): Problem[] {
  const [{assignments}, paths] = [study, study.follow()]
  if (paths.endings.some(({dependsOn, enrolled}) => !enrolled && dependsOn.draws.includes(node))) return []
  const endings = paths.enrolling.filter((ending) => {
    const drawn = following([ending], node)
    return variable === undefined ? drawn.length > 0 : drawn.includes(variable)
  })
  const isReplaced =
    variable === undefined || endings.every(({variables}) => variables.get(variable)!.term.kind !== 'draw')
  const derived = following(endings, node).filter((name) => isReplaced || name !== variable)
  const isFixed = (name: string): boolean =>
    endings.every(({variables}) => variables.get(name)?.maybeUnset === false) &&
    onlyValue(valuesIn(endings, name)) !== undefined
  if (derived.length === 0 || !derived.every(isFixed)) return []
  // With one outcome left among the enrolled, the draw is a gate.
  if (!isReplaced && onlyValue(valuesIn(endings, variable)) !== undefined) return []
  if (!isReplaced && !isSelector(node, endings, derived, study)) return []
  // A branch that nobody takes has its own finding.
  if (!assignments.every((each) => paths.reaches(each))) return []
  const values = derived.map((name) => `${name} = ${describeValue(onlyValue(valuesIn(endings, name))!)}`)
  const message = `Whatever is drawn${variable === undefined ? ' in the test' : ` for ${quote(variable)}`}, its users get ${listOf(values)}, so the draw changes nothing that follows it.`
  const {at} = assignments.findLast(({name}) => derived.includes(name))!
  return [alike(at, message, `Set a different value in each arm. ${IF_AA}`)]
}

/** Each draw of a live script has several outcomes, and what the script makes of them differs. */
export const idleDraw: Advisor = (study) => {
  const {experiment, facts, follow} = study
  const {draws} = facts
  if (!enrols(experiment) || isAATest(experiment, study.notes)) return []
  const paths = follow()
  return draws.flatMap((draw) => {
    if (onlyValue(paths.valuesAt(draw.node)) === undefined) return noEffect(draw, study)
    // Odds that leave one outcome have their own finding.
    return oneOutcome(draw, draws, follow({ignoreOdds: true}))
  })
}
