import path from 'node:path'
import {afterEach, describe, expect, it, vi} from 'vitest'
import {assign, loadProject} from '../../../src/index.js'
import {reportOn} from '../../../src/results/sources/choose.js'
import {folder} from '../../support/projects.js'

afterEach(() => vi.unstubAllEnvs())

const OFFER = 'variants: [control, blue]\ngoal: buy\n'
const lines = (...rows) => rows.map((row) => `${typeof row === 'string' ? row : JSON.stringify(row)}\n`).join('')
const counts = ({variations}) =>
  Object.fromEntries(
    variations.map((v) => [v.variation_pk, `${v.total_completion_count}/${v.total_participant_count}`]),
  )

async function report(text, request = {}, experiment = OFFER) {
  const file = text.startsWith('{') ? 'data.jsonl' : 'data.csv'
  const root = folder({[file]: text, ...(experiment && {'experiments/offer.yaml': experiment})})
  const project = experiment ? await loadProject(root) : undefined
  return reportOn(project, {name: experiment ? 'offer' : undefined, data: [path.join(root, file)], ...request})
}
const refusal = (...args: Parameters<typeof report>) =>
  report(...args).then(
    () => 'no error',
    (error) => `${error.message} ${error.hint}`,
  )

describe('exports of analytics tools', () => {
  const EVENTS = [
    ['007', 'seen', 'offer', 'control'],
    ['7', 'seen', 'offer', 'blue'],
    ['8', 'seen', 'offer', 'blue'],
    ['9', 'seen', 'other', 'green'],
    ['7', 'buy'],
    ['9', 'buy'],
  ]
  const EXPORTS: Record<string, [string, Record<string, string>, (...cells) => object]> = {
    Amplitude: [
      '$exposure',
      {
        event: 'event_type',
        time: 'event_time',
        variant: 'event_properties.variant',
        experiment: 'event_properties.flag_key',
      },
      (user_id, event_type, flag_key, variant) => ({
        user_id,
        event_type,
        event_time: '2026-03-01 10:00:00.123000',
        event_properties: {flag_key, variant},
      }),
    ],
    Mixpanel: [
      '$experiment_started',
      {
        user: 'properties.distinct_id',
        time: 'properties.time',
        variant: 'properties.Variant name',
        experiment: 'properties.Experiment name',
      },
      (id, event, name, variant) => ({
        event,
        properties: {distinct_id: id, time: 1772359200, 'Experiment name': name, 'Variant name': variant},
      }),
    ],
    PostHog: [
      '$feature_flag_called',
      {user: 'distinct_id', variant: 'properties.$feature_flag_response', experiment: 'properties.$feature_flag'},
      (id, event, flag, response) => ({
        distinct_id: id,
        event,
        timestamp: '2026-03-01T10:00:00+00:00',
        properties: JSON.stringify({$feature_flag: flag, $feature_flag_response: response}),
      }),
    ],
    Segment: [
      'Experiment Viewed',
      {user: 'anonymousId', variant: 'properties.variation_name', experiment: 'properties.experiment_name'},
      (id, event, name, variant) => ({
        anonymousId: id,
        userId: null,
        event,
        timestamp: '2026-03-01T10:00:00.000Z',
        properties: {experiment_name: name, variation_name: variant},
      }),
    ],
  }
  it.each(Object.entries(EXPORTS))('reads %s', async (_, [exposure, columns, row]) => {
    const text = lines(...EVENTS.map(([id, event, ...rest]) => row(id, event === 'seen' ? exposure : event, ...rest)))
    expect(counts(await report(text, {columns, exposure}))).toEqual({control: '0/1', blue: '1/2'})
    const {experiment, ...unnamed} = columns
    expect(await refusal(text, {columns: unnamed, exposure})).toContain(experiment)
    expect(await refusal(text, {columns, exposure, goal: 'buy'}, '')).toContain('several experiments')
  })
})

describe('one row for each participant', () => {
  it('takes the variants from the data, and says what it assumed', async () => {
    const text = lines('userid,version,sum_gamerounds,retention_7', '1,gate_40,3,False', '2,gate_30,0,TRUE')
    expect(await refusal(text, {goal: 'retention_7'}, '')).toMatch(/"version".*--column variant=HEADER/)
    expect(await refusal(text, {columns: {variant: 'version'}}, '')).toMatch(/"retention_7".*--goal/)
    const result = await report(text, {goal: 'retention_7', columns: {variant: 'version'}}, '')
    expect(counts(result)).toEqual({gate_30: '1/1', gate_40: '0/1'})
    expect(result.warnings[0]).toMatch(/equal weights.*"gate_30", because it sorts first/)
  })

  it('counts a repeated user once, and says so', async () => {
    const rows = ['1,control,0', '2,treatment,1', '2,treatment,1'].map((row) => `2017-01-21 22:11:48.556739,${row}`)
    const result = await report(
      lines('timestamp,user_id,group,converted', ...rows),
      {goal: 'converted', columns: {variant: 'group'}},
      '',
    )
    expect(counts(result)).toEqual({control: '0/1', treatment: '1/1'})
    expect(result.warnings.join()).toContain('3 rows')
  })

  it('reads past an unnamed index, and takes odd headers as text', async () => {
    const text = lines(`,user id,test group,"it's ""on"""`, '0,10,ad,True', '1,11,psa,False')
    const request = {goal: `it's "on"`, columns: {variant: 'test group'}, control: 'psa'}
    expect(counts(await report(text, request, ''))).toEqual({ad: '1/1', psa: '0/1'})
  })

  it('counts units, not their users', async () => {
    const text = lines('user,org,variant,buy', '1,a,control,0', '2,a,control,1', '3,b,blue,0', '3,b,blue,0')
    const result = await report(text, {}, `${OFFER}unit: org\n`)
    expect(counts(result)).toEqual({control: '1/1', blue: '0/1'})
    expect(result.warnings.join()).toContain('such as "3"')
  })

  it('can do without columns that only share the name of a field', async () => {
    const text = lines('variant,time,label', 'control,3.5,0', 'blue,4,1')
    expect(await refusal(text, {goal: 'label'})).toContain('--column time=')
    const result = await report(text, {goal: 'label', columns: {time: ''}})
    expect([counts(result), result.labels]).toEqual([{control: '0/1', blue: '1/1'}, []])
  })

  it('leaves out forced users', async () => {
    const text = lines('user,variant,buy', '1,control,1', 'qa,blue,1', '2,blue,0')
    expect(counts(await report(text, {}, `${OFFER}force: {blue: [qa]}\n`))).toEqual({control: '1/1', blue: '0/1'})
  })
})

describe('bad cells', () => {
  it.each([
    [',buy,2026-03-02,,', /"user".*ID is missing/],
    ['1.2E+15,buy,2026-03-02,,', /"user".*scientific notation/],
    ['1,,2026-03-02,,', /"event".*missing/],
    ['1,buy,soon,,', /"time".*"soon" is not a date/],
    ['1,buy,2026-03-02,,$5', /"value".*"\$5" is not a number/],
    ['2,exposure,2026-03-02,bleu,', /no variant "bleu"/],
  ])('places %s', async (row, cause) => {
    const message = await refusal(lines('user,event,time,variant,value', '1,exposure,2026-03-01,blue,', row))
    expect(message).toMatch(/data\.csv:3: /)
    expect(message).toMatch(cause)
  })

  it('lists the columns where a path reaches nothing', async () => {
    const text = lines({user: 1, event: 'exposure', time: '2026-03-01', p: {arm: 'blue'}})
    expect(await refusal(text, {columns: {variant: 'p.variant'}})).toMatch(/no column "p.variant".*"p.arm"/)
  })
})

describe('computed variants', () => {
  const ids = Array.from({length: 40}, (_, i) => `u${i}`)
  const exposures = (header, cell) =>
    lines(`user,event,time,${header}`, ...ids.map((id) => `${id},exposure,2026-03-01,${cell}`))

  it('are those that assign gives', async () => {
    const project = await loadProject(folder({'experiments/offer.yaml': OFFER}))
    const blue = ids.filter((id) => assign(project, id).experiments.offer!.variant === 'blue').length
    expect(counts(await report(exposures('city', 'Oslo')))).toEqual({control: `0/${40 - blue}`, blue: `0/${blue}`})
  })

  it('are refused where a column holds them, or under an earlier label', async () => {
    expect(await refusal(exposures('shown', 'control'))).toContain('--column variant=shown')
    expect(await refusal(exposures('label', 'offer-a1b2c3'))).toContain('not the current one')
  })

  it("need a script's inputs", async () => {
    const script = 'goal: buy\nscript: |\n  c = uniformChoice(choices=["a", "b"], unit=[userid, page]);\n'
    expect(await refusal(exposures('city', 'Oslo'), {}, script)).toContain('without "page"')
    const {variations} = await report(exposures('page', 'home'), {}, script)
    expect(variations[0]!.total_participant_count + variations[1]!.total_participant_count).toBe(40)
  })
})

it('reads `from` in the default environment only, and under EXPERIMENT_DATA and the flags', async () => {
  const root = folder({
    'experiment.yaml': 'environments: [production, staging]\ndata: {from: a.csv, columns: {variant: arm}}\n',
    'experiments/offer.yaml': OFFER,
    'a.csv': lines('arm,buy', 'blue,1'),
    'b.csv': lines('arm,buy', 'blue,1', 'blue,0'),
  })
  const blue = async (env, request = {}) =>
    counts(await reportOn(await loadProject(root, {env}), {name: 'offer', ...request})).blue
  expect(await blue('production')).toBe('1/1')
  expect(await blue('production', {store: path.join(root, 'none.db')})).toBe('0/0')
  vi.stubEnv('EXPERIMENT_DATA', path.join(root, 'b.csv'))
  expect(await blue('production')).toBe('1/2')
  expect(await blue('staging')).toBe('0/0')
  expect(await blue('staging', {data: [path.join(root, 'a.csv')]})).toBe('1/1')
})

it('shows only the scheme of a URL that it cannot read', async () => {
  const message = await refusal('a\n', {data: ['mysql://me:secret@localhost/db']})
  expect(message).toContain('mysql://')
  expect(message).not.toContain('secret')
})
