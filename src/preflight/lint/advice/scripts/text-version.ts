import type {Problem} from '../../../../core/base/problem.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import {isOrder} from '../../paths/comparisons.js'
import {isListed} from '../../paths/possible.js'
import type {Advisor} from '../study.js'
import {sidesOf} from './reading.js'

/** A year, as in 2026.01.05, orders well as text. */
const VERSION = /^v?\d{1,3}(?:\.\d+)+(?:[-+][\w.]+)?$/

export const VERSION_HINT = 'Compare an attribute of type "version" in "when", such as (>= client-version "4.9").'

/** A script has no versions, only text. */
export const textVersion: Advisor = ({calls, project, follow}) =>
  calls
    .filter(({op}) => isOrder(op))
    .flatMap((node): Problem[] => {
      const paths = follow()
      const isVersion = (side: ScriptNode): boolean => {
        const values = paths.valuesAt(side)
        if (isListed(values)) return values.listed.some((value) => typeof value === 'string' && VERSION.test(value))
        return paths
          .visitsTo(side)
          .some(({term}) => term?.kind === 'input' && project.settings.attributes.get(term.name)?.type === 'version')
      }
      const isText = (side: ScriptNode): boolean => {
        const {text, listed} = paths.valuesAt(side)
        return text === true || listed.some((value) => typeof value === 'string')
      }
      if (!sidesOf(node).some(([side, other]) => isVersion(side) && isText(other))) return []
      const message = `A script orders versions as text, where "4.10" is below "4.9", so users of some versions go the wrong way.`
      return [{code: 'bad-value', at: node.at, message, hint: VERSION_HINT}]
    })
