import {describe, expect, it} from 'vitest'
import {reportBody, reportPage} from '../../src/views/report/page.js'
import {newPage, noBrowser} from '../support/browser.js'
import {fullReport, hostile} from './reports.js'

it('has a body that another page can hold', () => {
  const body = String(reportBody(fullReport()))
  expect(body).not.toMatch(/<html|<style|<body|NaN|undefined|null|false/)
  expect(reportPage(fullReport())).toContain(body)
})

it('draws no chart over time for undated data', () => {
  const report = fullReport()
  expect(reportPage(report)).toContain('over time')
  for (const row of report.variations) row.history = []
  expect(reportPage(report)).not.toMatch(/over time|Dates/)
})

it('plots a goal that is a metric first, and not its conversion', () => {
  const report = {...fullReport(), goal: 'crash', segments: []}
  report.metrics[1].is_goal = true
  const page = reportPage(report)
  expect([...page.matchAll(/class="measure"><h3>(\w+)/g)].map(([, name]) => name)).toEqual([
    'crash',
    'revenue',
    'refund',
  ])
  expect(page).not.toContain('+45.0%')
})

it('calls nothing better while the split is off', () => {
  expect(reportPage(fullReport())).toContain('class="badge good">better')
  expect(reportPage({...fullReport(), srm: {p: 0, ok: false}})).not.toMatch(/class="(badge good|strip better)/)
})

describe.skipIf(noBrowser)('in a browser', {timeout: 60_000}, () => {
  async function open(report, options = {}) {
    const page = await newPage(options)
    await page.setContent(reportPage(report))
    return page
  }

  it("draws the verdict's intervals and the margin where the axis says", async () => {
    const page = await open(fullReport())
    const drawn = await page.$$eval('.measure', (measures) =>
      measures.map((measure) => {
        const [a, b] = [...measure.querySelectorAll('.scale text')].map((tick) => [
          parseFloat(tick.getAttribute('x')),
          parseFloat(tick.textContent),
        ])
        const at = (selector, end) => {
          const x = parseFloat(measure.querySelector(selector)?.getAttribute(end))
          return Math.round(a[1] + ((x - a[0]) * (b[1] - a[1])) / (b[0] - a[0]))
        }
        return {
          interval: [at('.interval', 'x1'), at('.interval', 'x2')],
          margin: at('.margin', 'x1'),
          striped: measure.querySelector('.interval').getAttribute('stroke-dasharray') !== 'none',
          text: measure.textContent,
        }
      }),
    )
    expect(drawn).toMatchObject([
      {interval: [5, 45], margin: NaN, striped: false, text: expect.stringContaining('better →')},
      {interval: [-30, 10], margin: NaN, striped: false},
      {interval: [20, 80], margin: 10, text: expect.stringMatching(/guardrail breached[^]*← better/)},
      {striped: true, text: expect.stringContaining('too few events')},
    ])
  })

  it.each([375, 850])('fits %i pixels with hostile names, which stay text', async (width) => {
    const page = await open(fullReport(hostile), {viewport: {width, height: 700}})
    const cutOff = await page.evaluate(() => {
      for (const fold of document.querySelectorAll('details')) fold.open = true
      return [...document.querySelectorAll('article *:not(thead *)')]
        .filter((each) => each.getBoundingClientRect().left < 0 || each.getBoundingClientRect().right > innerWidth)
        .map((each) => each.outerHTML.slice(0, 80))
    })
    expect(cutOff).toEqual([])
    expect(await page.locator('img, script, [src], [href]').count()).toBe(0)
    expect(await page.textContent('h1')).toContain('<img src=x>')
  })

  it('follows dark mode', async () => {
    const page = await open(fullReport())
    const textIsLighter = () =>
      page.evaluate(() => {
        const {color, backgroundColor} = getComputedStyle(document.body)
        return parseInt(color.slice(4)) > parseInt(backgroundColor.slice(4))
      })
    expect(await textIsLighter()).toBe(false)
    await page.emulateMedia({colorScheme: 'dark'})
    expect(await textIsLighter()).toBe(true)
  })
})
