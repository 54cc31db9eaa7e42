import type {Problem} from '../../../../core/base/problem.js'
import {DAY, parseMoment} from '../../../../core/base/time.js'
import {quote} from '../../../../core/base/words.js'
import type {Attribute} from '../../../../core/model/project.js'
import type {Check} from '../../../../project/soundness/check.js'
import {comparisonsIn} from './targeting.js'

const FAR = 15 * 365 * DAY
/** The usual ways to write "always" and "never". */
const OPEN_END = /^(?:(?:0001|1900|1970|2000|2100|3000)-01-01|(?:2099|2100|2999|9999)-)/

/** The clock is never read, so a project that passes today passes next year. */
function plausible(name: string, {range}: Attribute): [from: number, to: number] {
  if (!range) return [Date.UTC(name === 'account-created' ? 1990 : 1900, 0), Date.UTC(2050, 0)]
  const margin = Math.max(FAR, range.max - range.min)
  return [range.min - margin, range.max + margin]
}

/** A date that is decades from every user's has a slip in its year. */
export const oddDates: Check = ({project}) =>
  comparisonsIn(project).flatMap(({owner, attribute, text, at}): Problem[] => {
    const declared = project.settings.attributes.get(attribute)
    const moment = declared?.type === 'date' && !OPEN_END.test(text) ? parseMoment(text) : undefined
    if (moment === undefined) return []
    const [from, to] = plausible(attribute, declared!)
    if (moment >= from && moment <= to) return []
    const message = `${quote(text)} is far ${moment > to ? 'later' : 'earlier'} than any likely ${attribute}, so this test is likely to give all users the same answer.`
    const hint = `Check the year. If users do have such dates, say so with the "min" and "max" of ${attribute}.`
    return [{code: 'odd-number', at, message, hint, subject: owner.name}]
  })
