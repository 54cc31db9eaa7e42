import {describe, expect, it} from 'vitest'
import {ContextReader} from '../../src/core/engine/context.js'
import {load} from '../support/projects.js'

const readerOf = async (script, attributes = {}) =>
  new ContextReader(await load({'experiment.yaml': {attributes}, 'experiments/e.yaml': {unit: 'userid', script}}))

describe('values from outside', () => {
  it('counts a value that does not fit as absent, when asked to', async () => {
    const reader = await readerOf('a = 1;', {age: {type: 'int'}})
    const misfits = []
    expect([...reader.read({age: 'old', locale: 'de'}, (message) => misfits.push(message))]).toEqual([['locale', 'de']])
    expect(misfits).toEqual([expect.stringMatching(/"age".*"old" is not a whole number/)])
    expect(() => reader.read({age: 'old'})).toThrow(/not a whole number/)
  })

  it('takes a Date for a date', async () => {
    const reader = await readerOf('a = 1;')
    expect(reader.read({'account-created': new Date(86_400_000)}).get('account-created')).toBe(
      '1970-01-02T00:00:00.000Z',
    )
    expect(() => reader.read({'account-created': new Date(NaN)})).toThrow(/is not a date/)
  })

  it('does not give the ID to an input that only looks like the unit', async () => {
    const reader = await readerOf('a = bernoulliTrial(p=0.5, unit=userId);')
    for (const header of ['userid', 'user_id', 'userId']) expect(reader.readRow([header], ['x']).size).toBe(0)
    expect(reader.read({user_id: 'x'}).get('userId')).toBe('x')
    expect(reader.read({userId: 'y'}).get('userId')).toBe('y')
    expect(reader.readRow(['userid', 'userId'], ['x', 'y']).get('userId')).toBe('y')
  })
})
