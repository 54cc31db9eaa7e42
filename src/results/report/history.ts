import {groupBy} from '../../core/base/collections.js'
import {formatDay} from '../../core/base/time.js'
import {sum} from '../../stats/chi-squared.js'
import type {Proportion} from '../../stats/proportions.js'
import type {DayCount, Tally} from '../store/store.js'
import type {Variation} from './result.js'

const LONGEST_FILLED_GAP = 31

export const totalOf = (days: DayCount[] = []): Proportion => ({
  participants: sum(days.map((day) => day.participants)),
  completions: sum(days.map((day) => day.completions)),
})

/** All variants have the same days. Short gaps are filled in, but not the decades before one event with a wrong clock. */
export function historian({days, undated}: Tally): (own: DayCount[]) => Variation['history'] {
  if (undated) return () => []
  const withData = [...new Set(days.map(({day}) => day))].sort((a, b) => a - b)
  const dates = withData.flatMap((day, i) => {
    const gap = (withData[i + 1] ?? day + 1) - day
    return Array.from({length: gap <= LONGEST_FILLED_GAP ? gap : 1}, (_, later) => ({
      day: day + later,
      date: formatDay(day + later),
    }))
  })
  return (own) => {
    const byDay = groupBy(own, ({day}) => day)
    return dates.map(({day, date}) => {
      const {participants, completions} = totalOf(byDay.get(day))
      return {date, participant_count: participants, completion_count: completions}
    })
  }
}
