import {describe, expect, it} from 'vitest'
import {parseEventTime} from '../../src/core/base/time.js'

describe("an event's time", () => {
  it.each([
    ['2026-02-28T23:59:59Z', Date.UTC(2026, 1, 28, 23, 59, 59)],
    ['2026-03-04T09:30:00.025Z', Date.UTC(2026, 2, 4, 9, 30, 0, 25)],
    ['2028-02-29T00:00:00Z', Date.UTC(2028, 1, 29)],
    ['2026-03-04T09:30:00', Date.UTC(2026, 2, 4, 9, 30)],
  ])('may be %s', (text, time) => expect(parseEventTime(text)).toBe(time))

  it.each(['2026-02-29T00:00:00Z', '2026-04-31T00:00:00Z', '2026-03-04T24:00:00Z'])('may not be %s', (text) =>
    expect(() => parseEventTime(text)).toThrow('is not a date'),
  )
})
