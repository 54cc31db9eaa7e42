import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import type {DrawFacts} from '../../../../core/planout/analysis/script-facts.js'
import {describeValue, type Value} from '../../../../core/planout/values.js'
import type {Ending, Paths} from '../../paths/paths.js'
import {admits, isListed, onlyValue, rangeOf, union} from '../../paths/possible.js'
import {wordsOf} from '../spelling.js'
import type {Advisor} from '../study.js'
import {following, valuesIn} from './context.js'

const HINT = 'Decide who is enrolled before the arm is drawn, and enrol the control too, with the usual params.'
/** A draw with more outcomes than this is a roll to cut arms from, and not an arm. */
const MOST_ARMS = 12

const biased = ({by}: Ending, message: string): Problem[] => [
  {code: 'biased-enrolment', at: by!.at, message, hint: HINT},
]

/** The numbers that an input spans at these endings, as text to compare. */
function rangeShown(endings: Ending[], input: string): string {
  const shown = endings.map(
    ({path}) => [...path.known.shown].find(([term]) => term.kind === 'input' && term.name === input)?.[1],
  )
  const range = shown.every((each) => each !== undefined) ? rangeOf(union(shown)) : undefined
  return `${range?.min ?? -Infinity} ${range?.max ?? Infinity}`
}

function checkDraw({node, variable = ''}: DrawFacts, draws: DrawFacts[], paths: Paths): Problem[] {
  const leaving = paths.endings.filter(({enrolled, dependsOn}) => !enrolled && dependsOn.draws.includes(node))
  const staying = paths.enrolling
  if (leaving.length === 0 || staying.length === 0 || paths.endings.some(({path}) => path.merged)) return []
  // Once the variable is overwritten, it no longer tells what was drawn.
  const terms = staying.flatMap(({variables}) => variables.get(variable)?.term ?? [])
  if (terms.some(({kind}) => kind !== 'draw')) return []
  const outcomes = paths.valuesAt(node)
  if (onlyValue(outcomes) !== undefined) return []
  const arms = variable !== '' && isListed(outcomes) && outcomes.listed.length <= MOST_ARMS ? outcomes.listed : []
  const within = (endings: Ending[], arm: Value): Ending[] =>
    endings.filter(({variables}) => {
      const held = variables.get(variable)
      return held?.term.kind === 'draw' && held.term.node === node && admits(held.values, arm)
    })
  const kept = arms.filter((arm) => within(staying, arm).length > 0)
  const dropped = arms.filter((arm) => !kept.includes(arm) && within(leaving, arm).length > 0)
  const varies = (name: string): boolean =>
    onlyValue(valuesIn(staying, name)) === undefined || staying.some(({variables}) => !variables.has(name))
  const shapesParams = following(staying, node).some((name) => name !== variable && varies(name))
  const setsParams = staying.some(({variables}) => [...variables.keys()].some((name) => name !== variable))
  const isAlone = draws.every((other) => other.node === node || !paths.reaches(other.node))
  const isCalledArm = /^(?:is |in )?(?:treated|treatment|arm|variant)$/.test(wordsOf(variable).join(' '))
  const who = (arm: Value): string => `Users who draw ${describeValue(arm)} for ${quote(variable)}`

  const control = dropped.find((arm) => arm === 'control' || arm === 'baseline')
  const lost = control ?? (kept.length === 1 && (isAlone || isCalledArm) ? dropped[0] : undefined)
  if (lost !== undefined) {
    const message = `${who(lost)} are never enrolled, so that arm is missing from the results and cannot be compared.`
    return biased(within(leaving, lost).at(-1)!, message)
  }
  if (isAlone && arms.length === 0 && !shapesParams && setsParams)
    return biased(leaving[0]!, 'The only draw decides who is enrolled, so the results hold no control to compare with.')

  // A coin that only lets users in to another draw is a gate, which some groups may pass by.
  if (!isAlone && !shapesParams && !isCalledArm && kept.every((arm) => typeof arm !== 'string')) return []
  const exits = kept.map((arm) => ({arm, by: new Set(within(leaving, arm).map(({by}) => by))}))
  const [fewest, ...others] = exits.toSorted((a, b) => a.by.size - b.by.size)
  const most = others.at(-1)
  if (!fewest || !most) return []
  if (most.by.size === fewest.by.size) {
    const input = leaving[0]!.dependsOn.inputs.find(
      (name) => new Set(kept.map((arm) => rangeShown(within(leaving, arm), name))).size > 1,
    )
    if (input === undefined) return []
    const message = `The limit on ${quote(input)} depends on what is drawn for ${quote(variable)}, so the arms hold different kinds of users.`
    return biased(leaving.at(-1)!, message)
  }
  const byTraits = leaving.some(({dependsOn}) => dependsOn.inputs.length > 0)
  const effect = byTraits ? 'hold different kinds of users' : 'get different mixes of the other draws'
  const message = `${who(most.arm)} can be left out where those who draw ${describeValue(fewest.arm)} are enrolled, so the arms ${effect}.`
  return biased(
    within(leaving, most.arm).find(({by}) => !fewest.by.has(by))!,
    message,
  )
}

/** Whether a user is enrolled does not depend on their arm. */
export const enrolmentByArm: Advisor = ({experiment, facts: {draws}, follow}) => {
  if (experiment.status === 'completed') return []
  const paths = follow()
  return draws.flatMap((draw) => checkDraw(draw, draws, paths)).slice(0, 1)
}
