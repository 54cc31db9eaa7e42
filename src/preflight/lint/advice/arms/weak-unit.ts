import type {Problem} from '../../../../core/base/problem.js'
import {listOf, quote} from '../../../../core/base/words.js'
import type {Settings} from '../../../../core/model/project.js'
import type {DrawFacts} from '../../../../core/planout/analysis/script-facts.js'
import {argument, nodesOf} from '../../../../core/planout/nodes.js'
import {isListed, onlyValue} from '../../paths/possible.js'
import type {Term} from '../../paths/terms.js'
import type {Visit} from '../../paths/walk.js'
import {readsIn} from '../scripts/reading.js'
import {wordsOf} from '../spelling.js'
import type {Advisor} from '../study.js'

const FEW = 100

// Declared values describe only synthetic users, so three schools may stand for thousands. The name tells which it is.
const CATEGORY =
  /\b(?:country|continent|platform|os|browser|locale|language|lang|currency|plan|tier|gender|age|version|channel|role|type|category|weekday)(?: code| name| group)?$/

function isCategory(name: string, {attributes}: Settings): boolean {
  const {type, choices, range} = attributes.get(name) ?? {}
  const words = wordsOf(name).join(' ')
  if (type === 'bool' || type === 'version' || CATEGORY.test(words) || /^(?:is|has) /.test(words)) return true
  if (choices) return choices.length <= 10 && /\b(?:region|device|segment|status|source)$/.test(words)
  // A count, such as of orders.
  return type === 'int' && range?.min === 0 && range.max <= FEW && /s$|\bcount$/.test(words)
}

function hasFewValues(term: Term, visit: Visit, settings: Settings): boolean {
  if (term.kind === 'input') return isCategory(term.name, settings)
  const values = visit.path.known.valuesOf(term)
  if (isListed(values)) return values.listed.length <= FEW
  return term.kind !== 'opaque' && term.args.every((part) => hasFewValues(part, visit, settings))
}

/** A draw's unit has enough values for chance to balance the arms. */
export const weakUnit: Advisor = (study) => {
  const {experiment, namespace, facts, project, follow} = study
  const {design, status} = experiment
  const {unitAt} = namespace ?? experiment
  const {settings} = project
  if (status === 'completed' || /cluster|switchback|\bgeo/i.test(study.notes)) return []
  const isWeak = ({node, unit: {parts}, constants}: DrawFacts): boolean => {
    if (constants.unit !== undefined) return false
    if (parts) return parts.every((part) => !('input' in part) || isCategory(part.input, settings))
    const paths = follow()
    const unit = argument(node, 'unit')!
    const visits = paths.visitsTo(unit)
    if (onlyValue(paths.valuesAt(unit)) === null) return false
    return visits.length > 0 && visits.every((visit) => hasFewValues(visit.term!, visit, settings))
  }
  const isScript = design.kind === 'script'
  return (isScript ? facts.draws : facts.draws.slice(0, 1)).filter(isWeak).map(({node}): Problem => {
    const unit = argument(node, 'unit')!
    const names = listOf([...new Set(readsIn(unit).map(({name}) => name))].map(quote))
    const better = isCategory(settings.unit, settings) ? 'userid' : settings.unit
    const isInQuotes = nodesOf(unit).some((part) => part.kind === 'value' && part.value === better)
    const fix = isInQuotes
      ? `Leave out the quotes around ${better}`
      : `Draw on an ID, as in ${isScript ? `unit=${better}` : `"unit: ${better}"`}`
    return {
      code: 'weak-unit',
      at: isScript ? unit.at : (unitAt ?? design.at),
      message: `This unit${names && `, made from ${names},`} has only a few values. All users who share one get the same arm, so the arms are not comparable, and one may be empty.`,
      hint: `${fix}. If whole groups are meant to share an arm, say "cluster" in ${isScript ? 'a comment or ' : ''}the description.`,
    }
  })
}
