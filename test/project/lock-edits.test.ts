import {readdirSync} from 'node:fs'
import path from 'node:path'
import {describe, expect, it} from 'vitest'
import {updateLock} from '../../src/project/identity/lock-update.js'
import {assign, diff, lint, loadProject} from '../../src/index.js'
import {diffVerdict} from '../../src/views/diff/wording.js'
import {writeAll} from '../../src/project/disk/write.js'
import {folder, load, read, write} from '../support/projects.js'

const controls = {'controls.yaml': ['A', 'B'].map((name) => ({name, type: 'int', fallback: 0}))}
/** A small letter is a rule, and its capital is that rule once edited. */
const rules = (letters) => ({
  ...controls,
  'rules.yaml': [...letters].map((letter) => ({
    ID: letter.toLowerCase(),
    when: `(in-sample-group "${letter}" 10 user-id)`,
    Config: letter.toLowerCase() === 'e' ? {B: 1} : {A: letter.charCodeAt(0)},
  })),
})

async function edited(before, after) {
  const root = folder(before)
  await updateLock(await loadProject(root), [])
  write(root, after)
  const errors = (await lint(root)).diagnostics.filter(({code}) => code === 'changed-while-live')
  const refused = async (accepted) =>
    (await updateLock(await loadProject(root), accepted)).refused.map(({name}) => name)
  return {errors, refused}
}

describe('an edit to the rules', () => {
  it.each([
    ['Abcde', ['a'], ['the rule a changed']],
    ['AbCde', ['a', 'c'], ['the rule a changed', 'the rule c changed']],
    ['axbcde', ['x'], ['the rule x now sets it']],
    ['acde', ['b'], ['the rule b no longer sets it']],
    ['bcdae', ['a'], ['the rule a moved']],
    ['dabce', ['d'], ['the rule d moved']],
    ['abcdxe', [], ['the rule x now sets it']],
    ['eabcd', [], []],
  ])('from abcde to %s is reported at %j', async (letters, names, causes) => {
    const {errors, refused} = await edited(rules('abcde'), rules(letters))
    expect(errors.map(({message}) => /"(\w)"/.exec(message)[1])).toEqual(names)
    expect(await refused(names.slice(0, -1))).toEqual(names.slice(-1))
    expect(await refused(names)).toEqual([])
    const result = await diff(await load(rules('abcde')), await load(rules(letters)), {users: 10})
    expect(result.controls.map((control) => control.causes)).toEqual([causes, []])
  })

  it('that inserts one is also accepted by naming those below', async () => {
    expect(await (await edited(rules('ab'), rules('xab'))).refused(['a', 'b'])).toEqual([])
  })
})

describe('a change under the same hashes', () => {
  const shop = {namespace: 'shop', unit: 'team', segments: 2, history: [{add: 'm', segments: 1, script: 'x = 1;'}]}
  const project = (settings) => ({
    ...rules('a'),
    'experiment.yaml': settings,
    'experiments/plain.yaml': {variants: ['x', 'y']},
    'experiments/pinned.yaml': {unit: 'userid', variants: ['x', 'y']},
    'experiments/gated.yaml': {unit: 'userid', when: '(in-sample-group "g" 50 user-id)', variants: ['x', 'y']},
    'experiments/shop.yaml': shop,
  })
  const users = Array.from({length: 200}, (_, n) => ({userid: `u${n}`, deviceid: `d${n}`, team: `00${n}`}))
  const ids = path.join(folder({'u.csv': ['userid,deviceid,team', ...users.map(Object.values)].join('\n')}), 'u.csv')

  it.each([
    [{unit: 'deviceid'}, ['a', 'gated', 'plain'], "the project's unit changed"],
    [{attributes: {team: {type: 'int'}}}, ['shop/m'], "the type of the namespace's unit changed"],
  ])('to %j is refused, and counted as assign would', async (settings, names, cause) => {
    const old = {attributes: {team: {type: 'string'}}}
    const files = [project(old), project({...old, ...settings})]
    expect(await (await edited(...files)).refused([])).toEqual(names)

    const sides = await Promise.all(files.map((each) => load(each)))
    const pairs = users.map((user) => sides.map((side) => assign(side, user[side.settings.unit], user)))
    const result = await diff(...sides, {ids})
    expect(result.controls[0].switched).toBe(pairs.filter(([a, b]) => a.controls.A !== b.controls.A).length)
    for (const {name, entered, switched} of result.experiments) {
      const states = pairs.map((pair) => pair.map(({experiments}) => experiments[name]))
      expect({name, entered, switched}).toEqual({
        name,
        entered: states.filter(([a, b]) => !a.enrolled && b.enrolled).length,
        switched: states.filter(([a, b]) => a.enrolled && b.enrolled && a.variant !== b.variant).length,
      })
    }
    expect(result.experiments.some(({entered}) => entered > 0)).toBe(true)
    expect(JSON.stringify(result.experiments)).toContain(cause)
  })

  it('moves synthetic users too, and the last line counts the controls', async () => {
    const result = await diff(await load(project({})), await load(project({unit: 'deviceid'})), {users: 4000})
    const switched = Object.fromEntries(result.experiments.map(({name, switched}) => [name, switched / 4000]))
    expect(switched).toMatchObject({plain: expect.closeTo(0.5, 1), pinned: 0})
    expect(result.notes).toContainEqual(expect.stringContaining('made-up'))
    expect(diffVerdict(result)).toMatch(
      /other params in gated, plain and shop\. Also, \d+ get another value of the control A\./,
    )
  })
})

describe('writing several files', () => {
  it.each(['folder', 'x'.repeat(300), 'a/b'])('leaves all as they were if one fails', (name) => {
    const root = folder({a: 'old', 'folder/x': ''})
    expect(() => writeAll(['a', 'new', name].map((file) => [path.join(root, file), 'new']))).toThrow(/^Cannot write/)
    expect([read(root, 'a'), readdirSync(root).sort()]).toEqual(['old', ['a', 'folder']])
  })

  it('takes the longest name that a file can have', () => {
    const file = path.join(folder(), 'x'.repeat(255))
    writeAll([[file, 'new']])
    expect(read(file)).toBe('new')
  })
})
