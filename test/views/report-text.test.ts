import {describe, expect, it} from 'vitest'
import {onTerminal} from './terminal.js'
import {reportCsv} from '../../src/views/report/csv.js'
import {reportMarkdown, reportView} from '../../src/views/report/text.js'
import {fullReport, hostile} from './reports.js'

describe('in a terminal', () => {
  it("shows each metric with the verdict's interval", () => {
    const text = reportView(fullReport())
    expect(text).toMatch(/blue +\+25.0% .* \+5.0% to \+45.0%/)
    expect(text).toMatch(
      /revenue +sum per user, CUPED, higher is better[^]*blue +900 +4.5 +-10.0% +-30.0% to \+10.0% +unclear/,
    )
    expect(text).toMatch(/lower is better, guardrail 10%[^]*blue +900 +3.0% +\+50.0% +\+20.0% to \+80.0% +breached/)
    expect(text).toMatch(/\+4000.0%\* +unclear\n +\* This interval rests on too few events/)
    expect(text).not.toContain('+3.3%')
  })

  it('marks segments as exploratory, and names one whose split is off', () => {
    const text = reportView(fullReport())
    expect(text).toMatch(/purchase by platform +exploratory[^]*ios +blue +500 +25.0% +\+25.0% +\+1.0% to \+60.0%/)
    expect(text).toContain('MISMATCH where platform is (no value)')
  })

  it('does not call the interval of a final look sequential', () => {
    expect(reportView({...fullReport(), final: true})).not.toContain('Sequential')
  })

  it('says when it is the days that fail the sample ratio', () => {
    const srm = {p: 1, ok: false, by_day: {p: 1e-9, ok: false}}
    expect(reportView({...fullReport(), srm})).toMatch(/\+10.0% +untrusted/)
    expect(reportView({...fullReport(), srm})).toContain('MISMATCH from day to day (p <0.0001; in total, p 1.00)')
  })

  it('fits a terminal of 80 columns, and obeys no name', () => {
    onTerminal(80)
    const lines = reportView(fullReport((name) => `${name} ${'long '.repeat(20)}\u001b[2J`)).split('\n')
    expect(lines.filter((line) => line.length > 80 || line.includes('\u001b[2J'))).toEqual([])
  })
})

it('has the metrics and segments in Markdown, with names as text', () => {
  const markdown = reportMarkdown(fullReport())
  expect(markdown).toContain('| blue | 900 | 3.0% | +50.0% | +20.0% to +80.0% | +1.0 pt | 0.0040 | 75.0% | breached |')
  expect(markdown).toContain('### revenue by platform (exploratory)')
  expect(reportMarkdown(fullReport(hostile))).not.toMatch(/<img|1\|/)
})

describe('as CSV', () => {
  const RELEASED = [
    'experiment,data,variation_pk,is_control,is_winner,total_participant_count,total_completion_count,rate,rate_ci_low,rate_ci_high,lift,lift_ci_low,lift_ci_high,p,p_adjusted,sequential_ci_low,sequential_ci_high,mean,mean_p,srm_p,srm_ok,runtime',
    'banner,real,control,true,false,1000,200,0.2,0.1,0.3,,,,,,,,,,1,true,planout',
    'banner,real,blue,false,false,1000,250,0.25,0.1,0.3,0.25,0.011,0.022,0.002,0.004,0.033,0.044,,,1,true,planout',
  ]
  const cellsOf = (report) =>
    reportCsv(report)
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','))

  it('is as released with no metrics or segments', () => {
    expect(reportCsv({...fullReport(), metrics: [], segments: []})).toBe(`${RELEASED.join('\n')}\n`)
  })

  it('adds only columns for metrics', () => {
    expect(cellsOf({...fullReport(), segments: []}).map((cells) => cells.slice(0, 22).join())).toEqual(RELEASED)
  })

  it('adds marked rows for segments', () => {
    const [header, ...rows] = cellsOf(fullReport())
    const column = (name) => rows.map((cells) => cells[header.indexOf(name)]).join()
    expect(column('exploratory')).toBe('false,false,true,true,true,true')
    expect(column('segment_value')).toBe(',,ios,ios,,')
    expect(column('verdict_ci_high')).toBe(',0.45,,0.6,,0.6')
    expect(column('revenue.mean')).toBe('5,4.5,5,4.5,5,4.5')
    expect(column('crash.guardrail')).toMatch(/^,breached,/)
    expect(column('refund.too_few_events')).toMatch(/^,true,/)
  })

  it('starts no cell like a formula', () => {
    const csv = reportCsv(fullReport(hostile))
    expect(csv).toContain(`,"'=1|`)
    expect(csv).not.toMatch(/(^|,)"?=/m)
  })
})
