// The SQL, against the same sums worked out one user at a time.
import path from 'node:path'
import {describe, expect, it, onTestFinished} from 'vitest'
import {openStore} from '../../src/results/store/open.js'
import {RandomStream} from '../../src/stats/random.js'
import {freshDatabase, POSTGRES} from '../support/postgres.js'
import {folder} from '../support/projects.js'

const DAY = 86_400_000
const ODD = "it's \\ a? $1"
const METRICS = [
  {name: 'bought', event: 'buy', type: 'conversion', window: 2 * DAY, cuped: true},
  {name: 'odd', event: ODD, type: 'count', cap: {at: 1.5, percentile: false}},
  {name: 'revenue', event: 'buy', type: 'sum', cap: {at: 90, percentile: true}, window: 5 * DAY, cuped: true},
  {name: 'adjusted', event: 'buy', type: 'sum', cuped: 'before'},
  {name: 'order', event: 'buy', type: 'average', cap: {at: 70, percentile: true}},
]
const BLANK = {experiment: ODD, variant: null, label: null, value: null, key: null}

/** Whole days and halves, so that ties and the ends of windows are common, and sums are exact. */
function randomEvents(seed) {
  const random = new RandomStream(seed, 'events')
  let draws = 0
  const below = (count) => Math.floor(random.fraction(draws++) * count)
  const pick = (...items) => items[below(items.length)]
  return Array.from({length: 2500}, () => {
    const user = below(200)
    const common = {...BLANK, user: `u${user}`, label: pick('one', 'one', 'Two', null)}
    if (below(5) > 0)
      return {...common, event: pick('buy', 'buy', ODD), time: below(30) * DAY, value: pick(null, below(90) / 2 - 5)}
    return {
      ...common,
      event: 'exposure',
      time: (14 + below(12)) * DAY,
      variant: (user + Number(below(15) === 0)) % 2 ? 'c=1,d=1' : pick('c=0,d=1', 'd=1,c=0'),
      attributes: [
        ['plan', pick('Pro', 'free', ODD, '')],
        ['before', pick('', String(below(20)))],
      ],
    }
  })
}

const total = (numbers) => numbers.reduce((a, b) => a + b, 0)
const add = (sums, key, amount) => amount && (sums[key.join('|')] = (sums[key.join('|')] ?? 0) + amount)

function participantsOf(events, {fromDay = 0, label}) {
  return [...new Set(events.map(({user}) => user))].flatMap((user) => {
    const own = events.filter((event) => event.user === user)
    const exposures = own.filter((event) => event.event === 'exposure' && (!label || event.label === label))
    const since = Math.min(...exposures.map(({time}) => time))
    if (exposures.length === 0 || since < fromDay * DAY) return []
    const first = exposures.filter(({time}) => time === since)
    return {
      since,
      variants: [...new Set(exposures.map(({variant}) => variant.split(',').sort().join()))],
      label: first.flatMap((event) => event.label ?? []).sort()[0] ?? null,
      plan: first.flatMap(({attributes}) => attributes[0][1] || []).sort()[0] ?? null,
      before:
        first
          .flatMap(({attributes}) => attributes[1][1] || [])
          .map(Number)
          .sort((a, b) => a - b)[0] ?? 0,
      others: own.filter((event) => event.event !== 'exposure' && (!label || [label, null].includes(event.label))),
    }
  })
}

function expectedSums(all, query) {
  const events = all.filter(({time}) => time < ((query.toDay ?? Infinity) + 1) * DAY)
  const exposed = participantsOf(events, query)
  const users = exposed.filter(({variants}) => variants.length === 1)
  const sums = {multiple: exposed.length - users.length}
  const count = (user, key, amount) =>
    ['all', user.plan].forEach((part) => add(sums, [part, user.variants[0], ...key], amount))
  for (const user of users) {
    const goals = user.others.filter(({event, time}) => time >= user.since && event === (query.goal ?? event))
    const value = total(goals.map((goal) => goal.value ?? 0))
    count(user, ['participants', user.since / DAY, user.label], 1)
    if (goals.length > 0) count(user, ['completions', Math.min(...goals.map(({time}) => time)) / DAY, user.label], 1)
    count(user, ['sum'], value)
    count(user, ['squares'], value ** 2)
  }
  const last = Math.max(...events.map(({time}) => time))
  for (const {name, event, type, window, cap, cuped} of METRICS) {
    const between = (user, from, to) =>
      user.others.filter(
        (each) => each.event === event && each.time >= user.since + from && each.time < user.since + to,
      )
    const measure = (found) =>
      ({conversion: Math.min(1, found.length), count: found.length})[type] ?? total(found.map(({value}) => value ?? 0))
    const closed = users.filter(({since}) => since + (window ?? 0) <= last)
    const sorted = closed.map((user) => measure(between(user, 0, window ?? Infinity))).sort((a, b) => a - b)
    const limit = cap?.percentile ? sorted[Math.ceil((cap.at * sorted.length) / 100) - 1] : (cap?.at ?? Infinity)
    for (const user of closed) {
      const found = between(user, 0, window ?? Infinity)
      const y = Math.min(limit, measure(found))
      const earlier = cuped === true ? Math.min(limit, measure(between(user, -14 * DAY, 0))) : cuped ? user.before : 0
      const x = type === 'average' ? found.length : earlier
      const terms = {n: 1, active: Math.min(1, found.length), y, yy: y * y, x, xx: x * x, xy: x * y}
      for (const [key, term] of Object.entries(terms)) count(user, [name, key], term)
    }
  }
  return sums
}

function sumsIn(tally) {
  const sums = {multiple: tally.multipleExposures}
  for (const {value, days, values, metrics} of [{...tally, value: 'all'}, ...tally.segments]) {
    for (const row of days)
      for (const key of ['participants', 'completions'])
        add(sums, [value, row.variant, key, row.day, row.label], row[key])
    for (const row of values) for (const key of ['sum', 'squares']) add(sums, [value, row.variant, key], row[key])
    for (const {metric, variant, ...terms} of metrics)
      for (const [key, term] of Object.entries(terms)) add(sums, [value, variant, metric, key], term)
  }
  return sums
}

const nonZero = (sums) => Object.fromEntries(Object.entries(sums).filter(([, amount]) => amount !== 0))

for (const [name, fresh, available] of [
  ['SQLite', () => path.join(folder(), 'store.db'), true],
  ['PostgreSQL', freshDatabase, POSTGRES],
]) {
  describe.runIf(available)(name, () => {
    async function holding(events) {
      const store = await openStore(await fresh())
      onTestFinished(() => store.close())
      await store.record(events)
      return store
    }

    it.each([1, 2])('sums random events as a loop over users does (seed %i)', async (seed) => {
      const events = randomEvents(seed)
      const store = await holding(events)
      for (const query of [{goal: 'buy'}, {}, {goal: ODD, fromDay: 17}, {goal: 'buy', toDay: 22}, {label: 'one'}]) {
        const tally = await store.tally(ODD, {...query, metrics: METRICS, by: ['Plan']})
        expect(nonZero(sumsIn(tally))).toEqual(nonZero(expectedSums(events, query)))
      }
    })

    it.each(['one', null])('sums the same without attributes, where every exposure has the label %s', async (label) => {
      const events = randomEvents(3).map((event) =>
        event.event === 'exposure'
          ? {
              ...event,
              label,
              attributes: [
                ['plan', ''],
                ['before', ''],
              ],
            }
          : event,
      )
      const store = await holding(events)
      const metrics = METRICS.map((metric) => ({...metric, cuped: metric.cuped === true || undefined}))
      for (const query of [{goal: 'buy', fromDay: 16, toDay: 24}, {}, {label: 'one'}]) {
        const tally = await store.tally(ODD, {...query, metrics})
        const asOneSegment = {...tally, segments: [{...tally, value: null}]}
        expect(nonZero(sumsIn(asOneSegment))).toEqual(nonZero(expectedSums(events, query)))
      }
    })

    it('refuses to divide by an attribute with too many values, and can be used afterwards', async () => {
      const exposure = {...BLANK, event: 'exposure', time: 0, variant: 'a'}
      const store = await holding(
        Array.from({length: 101}, (_, i) => ({...exposure, user: `u${i}`, attributes: [['city', `c${i}`]]})),
      )
      await expect(store.tally(ODD, {by: ['city']})).rejects.toThrow('"city" has more than 100 values')
      expect((await store.tally(ODD, {by: ['plan']})).warnings).toEqual([expect.stringContaining('"plan"')])
    })

    it('counts a unit once, with the events of its users that do not name it', async () => {
      const exposure = {...BLANK, event: 'exposure', time: 0, variant: 'a', unit: 'acme'}
      const buy = {...BLANK, event: 'buy', time: 1}
      const store = await holding([
        {...exposure, user: 'ann'},
        {...exposure, user: 'bob'},
        {...buy, user: 'bob', value: 2},
        {...buy, user: 'cy', unit: 'acme', value: 3},
      ])
      const {days, values} = await store.tally(ODD, {})
      expect([total(days.map((day) => day.participants)), values]).toEqual([1, [{variant: 'a', sum: 5, squares: 25}]])
    })
  })
}
