import {describe, expect, it} from 'vitest'
import {SourceError, UserError} from '../../../src/core/base/errors.js'
import {readBundle} from '../../../src/core/bundle/read.js'
import {Assigner} from '../../../src/core/engine/assign.js'
import {Block} from '../../../src/core/engine/bulk/block.js'
import {Evaluator} from '../../../src/core/engine/evaluator.js'
import {ANSWERS, operators, STORED} from '../../support/bundle.js'
import {randomFrom} from '../../support/generators.js'

function answers({project, labels}, cases = ANSWERS) {
  const assigner = new Assigner(new Evaluator(project, new Block(1)), labels)
  return cases.map(({answer, context}) =>
    assigner.assign({id: answer.user, context: assigner.contexts.read(context, () => {})}),
  )
}

const entry = (bundle, name) => bundle.experiments.find((each) => each.name === name)

/** Every place in a value, as its parent and key. */
const placesIn = (value) =>
  typeof value === 'object' && value ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]) : []

describe('a stored bundle of version 1', () => {
  it('gives the answers of assign, with keys in their order', () => {
    const given = answers(readBundle(JSON.parse(STORED), operators))
    expect(given.map((each) => JSON.stringify(each))).toEqual(ANSWERS.map(({answer}) => JSON.stringify(answer)))
    expect(JSON.stringify(given)).toContain('"__proto__":{"polluted":true}')
    expect({}).not.toHaveProperty('polluted')
  })

  it('ignores keys that it does not know, and later changes to what it was given', () => {
    const bundle = {...JSON.parse(STORED), later: 1}
    const read = readBundle(bundle, operators)
    for (const [parent, key] of placesIn(bundle)) parent[key] = null
    expect(JSON.stringify(answers(read))).toBe(JSON.stringify(ANSWERS.map(({answer}) => answer)))
  })
})

describe('a bundle that cannot be used', () => {
  it.each<[string, (bundle) => unknown]>([
    ['has version 2, and this release reads only version 1', (b) => Object.assign(b, {version: 2, rules: 0})],
    ['version must be a whole number', (b) => (b.version = '1')],
    ['experiments[0].when is missing', (b) => delete b.experiments[0].when],
    ['experiments[0].traffic must be a number from 0 to 100', (b) => (b.experiments[0].traffic = 101)],
    ['runtime is "constructor", which is unknown', (b) => (b.experiments[0].runtime = 'constructor')],
    ['design.control is "gone", which is unknown', (b) => (b.experiments[0].design.control = 'gone')],
    ['rules[0].when[1] is "staff", which is unknown', (b) => (b.lists = [])],
    ['rules[0].config.Chat is not a control', (b) => b.controls.shift()],
    ['rules[0].when has the wrong arguments for contains', (b) => (b.rules[0].when = ['contains', 1, 'a'])],
    ['controls[0].fallback must be a boolean', (b) => (b.controls[0].fallback = 'no')],
    ['repeats the name "banner"', (b) => b.experiments.push(b.experiments[0])],
    ['lists[0].hashes must be hashes in ascending order', (b) => (b.lists[0].hashes += 'A'.repeat(16))],
    ['needs the custom operator "thrice"', (b) => b.operators.push('thrice')],
    ['script.op is "nope", which is unknown', (b) => (entry(b, 'script').design.script.op = 'nope')],
    ['value.unit is missing', (b) => delete entry(b, 'script').design.script.seq[1].value.unit],
    ['has a draw with no salt', (b) => delete entry(b, 'script').design.script.seq[3].value.value.salt],
    ['must be one that runs scripts', (b) => (entry(b, 'script').runtime = 'wagtail')],
    ['is taken twice', (b) => entry(b, 'shop').members.forEach((member) => (member.segments = [1]))],
    ['winner must be an object', (b) => (entry(b, 'won').winner = null)],
    ['nests too deeply', (b) => (b.rules[0].when = JSON.parse(`${'["not",'.repeat(50_000)}true${']'.repeat(50_000)}`))],
  ])('is refused: %s', (message, damage) => {
    const bundle = JSON.parse(STORED)
    damage(bundle)
    expect(() => readBundle(bundle, operators)).toThrow(message)
  })

  it.each([null, undefined, 1, 'text', [[]], {}])('is refused if it is %j', (value) => {
    expect(() => readBundle(value)).toThrow(/^The bundle is damaged: /)
  })

  it('is refused up front, or else evaluates with at most the fault of a script', () => {
    const random = randomFrom(15)
    const one = (items) => items[Math.floor(random() * items.length)]
    const JUNK = [null, true, -1, 0, 0.5, 1e308, '', '__proto__', 'wagtail', 'rocketbucket', 'completed', [], [[]], {}]
    let refused = 0
    for (let i = 0; i < 1000; i++) {
      const bundle = JSON.parse(STORED)
      const places = placesIn(bundle)
      const [[parent, key], [donor, donated]] = [one(places), one(places)]
      if (i % 3 > 0) parent[key] = structuredClone(i % 3 === 1 ? one(JUNK) : donor[donated])
      else if (Array.isArray(parent)) parent.splice(Number(key), 1)
      else delete parent[key]
      let read
      try {
        read = readBundle(bundle, operators)
        answers(read, ANSWERS.slice(0, 4))
      } catch (error) {
        expect(error, `case ${i}, at ${key}: ${error}`).toBeInstanceOf(read ? SourceError : UserError)
        if (!read) refused++
      }
    }
    expect(refused).toBeGreaterThan(600)
  })
})
