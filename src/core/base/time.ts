import {UserError} from './errors.js'
import {quote} from './words.js'

export const DAY = 86_400_000

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)/
const YEAR_LAST = /^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})(?!\d)/
const NAMED_MONTH = /^(?:(\d{1,2})[ -]([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*\.? (\d{1,2}),?)[ -](\d{4})(?!\d)/i
const CLOCK =
  /^(?:[T ]|, )(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,](\d+))?)?(?: ?([ap])m)? ?(?:Z|UTC|GMT|([+-])(\d{2}):?(\d{2})?)?$/i
/** What most logs hold, and `Date.parse` reads alike everywhere. It would not refuse 30 February, so days stop at 28. */
const PLAIN_UTC = /^2\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z$/
const ISO_HINT = 'Write dates as 2026-03-04, or with a time as 2026-03-04T09:30:00Z.'

type Calendar = [year: number, month: number, day: number, length: number]

function readCalendar(text: string): Calendar | undefined {
  let match = YEAR_FIRST.exec(text)
  if (match) return [Number(match[1]), Number(match[2]), Number(match[3]), match[0].length]
  if ((match = NAMED_MONTH.exec(text))) {
    const month = MONTHS.indexOf((match[2] ?? match[3])!.toLowerCase()) + 1
    return [Number(match[5]), month, Number(match[1] ?? match[4]), match[0].length]
  }
  if (!(match = YEAR_LAST.exec(text))) return undefined
  const [first, second] = [Number(match[1]), Number(match[2])]
  if (match[3]!.length < 4 || (first <= 12 && second <= 12 && first !== second)) {
    throw new UserError(`The date ${quote(text)} is ambiguous: the day or the month may come first.`, ISO_HINT)
  }
  return [Number(match[3]), Math.min(first, second), Math.max(first, second), match[0].length]
}

/** Milliseconds after midnight UTC. */
function readClock(text: string): number | undefined {
  if (text === '') return 0
  const match = CLOCK.exec(text)
  if (!match) return undefined
  const [, hours, minutes, seconds = '0', fraction = '', half, sign, zoneHours = '0', zoneMinutes = '0'] = match
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 60) return undefined
  if (Number(zoneHours) > 18 || Number(zoneMinutes) > 59) return undefined
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours)
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes))
  return (
    ((hour * 60 + Number(minutes) - zone) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3))
  )
}

/** A date or a moment as milliseconds since 1970. With no zone it is UTC, on every machine. */
export function parseMoment(text: string): number {
  const calendar = readCalendar(text)
  if (calendar) {
    const [year, month, day, length] = calendar
    const midnight = Date.UTC(year, month - 1, day)
    const exists = year >= 1000 && month >= 1 && month <= 12 && day >= 1 && midnight < Date.UTC(year, month, 1)
    const clock = readClock(text.slice(length))
    if (exists && clock !== undefined) return midnight + clock
  }
  throw new UserError(`${quote(text)} is not a date.`, ISO_HINT)
}

/** As `parseMoment`, and Unix seconds, milliseconds or microseconds too. */
export function parseEventTime(text: string): number {
  if (PLAIN_UTC.test(text)) return Date.parse(text)
  if (/^20[0-3]\d(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])[0-2]\d$/.test(text) && Number(text) * 1000 > Date.now() + DAY) {
    throw new UserError(`${quote(text)} is ambiguous: a date and an hour, or Unix seconds in the future.`, ISO_HINT)
  }
  if (/^\d{9,10}(?:\.\d+)?$/.test(text)) return Math.round(Number(text) * 1000)
  return /^\d{13}(?:\d{3}|\.\d+)?$/.test(text) ? Number(text.slice(0, 13)) : parseMoment(text)
}

/** Whole UTC days since 1970. */
export function dayOf(time: number): number {
  return Math.floor(time / DAY)
}

export function formatDay(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10)
}

export function formatMoment(time: number): string {
  return time % DAY === 0 ? formatDay(time / DAY) : new Date(time).toISOString()
}
