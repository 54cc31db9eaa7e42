import {createHash} from 'node:crypto'
import {existsSync, renameSync} from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {stringify} from 'yaml'
import {assign, compile, hashProject} from '../../src/index.js'
import {cli} from '../support/cli.js'
import {seeded} from '../support/generators.js'
import {folder, load, read, write} from '../support/projects.js'

const hashesOf = async (files) => Object.fromEntries(hashProject(await load(files)).map(({name, hash}) => [name, hash]))

describe('golden values', () => {
  const GOLDEN = {
    'experiment.yaml': 'sets: {Calm: {Recency: 0.5}}',
    'controls.yaml':
      '- {name: Chat, type: bool, fallback: "false"}\n- {name: Feed, type: token, fallback: "sets:Calm"}',
    'lists/staff.txt': 'b\na\nJosé\na\n',
    'rules.yaml': `- {ID: staff, when: '(in-list "staff" user-id)', Config: {Chat: true}}
- {ID: new, when: '(and (>= client-version "4.10.0") (< account-created "2025-01-01"))', Config: {Chat: false}}`,
    'experiments/banner.yaml': 'variants: [control, blue]',
    'experiments/s.planout':
      "x = weightedChoice(choices=[-1, 'é'], weights=[1, 2.5], unit=[userid, 1], salt='x'); if (x) { return false; }",
    'experiments/ns.yaml':
      'namespace: ns\nsegments: 10\ndefaults: {b: 0}\nhistory: [{add: m, segments: [7, 2], factors: {b: [1, 2], a: [3]}, control: {b: 2, a: 3}}]',
  }

  // The forms are written out from docs/hashes.md, with their keys already in order.
  const digest = (form) => createHash('sha256').update(form).digest('hex')
  const members = ['a', 'b', 'José']
    .map((id) => createHash('sha1').update(id).digest().subarray(0, 8))
    .sort(Buffer.compare)
  const staff = digest(
    `{"after":{"Chat":null},"config":{"Chat":true},"kind":"rule","when":["in-list",{"list":"${digest(Buffer.concat(members))}"},{"attribute":"user-id","type":"string"}]}`,
  )
  const later = digest(
    `{"after":{"Chat":"${staff}"},"config":{"Chat":false},"kind":"rule","when":["and",[">=",{"attribute":"client-version","type":"version"},{"version":"4.10"}],["<",{"attribute":"account-created","type":"date"},{"date":1735689600000}]]}`,
  )
  const factor = (name, levels) =>
    `["set","${name}",["call","uniformChoice",{"choices":{"value":${levels}},"unit":["get","userid"]}]]`
  const DIGESTS = {
    Chat: digest(`{"fallback":false,"kind":"control","rules":["${staff}","${later}"],"type":"bool"}`),
    Feed: digest(
      '{"fallback":{"settings":{"Recency":0.5},"token":"sets:Calm"},"kind":"control","rules":[],"type":"token"}',
    ),
    staff,
    new: later,
    banner: digest(
      '{"control":"control","kind":"experiment","runtime":"planout","salt":"banner","unit":"userid","variants":[{"name":"control","params":{},"weight":null},{"name":"blue","params":{},"weight":null}],"when":true}',
    ),
    s: digest(
      '{"control":{},"kind":"experiment","runtime":"planout","salt":"s","script":["seq",["set","x",["call","weightedChoice",{"choices":{"value":[-1,"é"]},"unit":["array",["get","userid"],{"value":1}],"weights":{"value":[1,2.5]}}]],["cond",[["get","x"],["seq",["return",{"value":false}]]]]],"unit":"userid","when":true}',
    ),
    'ns/m': digest(
      `{"control":{"b":2},"kind":"experiment","namespace":{"defaults":{"b":0},"salt":"ns","segments":[2,7],"size":10},"runtime":"planout","salt":"ns.m","script":["seq",${factor('a', '[3]')},${factor('b', '[1,2]')}],"unit":"userid","when":true}`,
    ),
  }
  const documented = Object.fromEntries(
    Object.entries(DIGESTS).map(([name, hex]) => [
      name,
      (BigInt(`0x${hex}`) % 36n ** 6n).toString(36).padStart(6, '0'),
    ]),
  )

  it('follow the documented forms, and never change', async () => {
    expect(await hashesOf(GOLDEN)).toEqual(documented)
    expect(documented).toEqual({
      Chat: '3c26cq',
      Feed: 'h81d34',
      staff: 'yghcpu',
      new: '6tw8h5',
      banner: '55zkpg',
      s: 's07r0s',
      'ns/m': 'gm7lsg',
    })
  })

  it("include PlanOut's own checksum", async () => {
    // The expected value is from PlanOut for Python.
    const code =
      '{"op": "seq", "seq": [{"op": "set", "var": "price", "value": {"choices": [1.0, 2.50, 1e3, "é"], "op": "uniformChoice", "unit": {"op": "get", "var": "userid"}}}]}'
    expect(hashProject(await load({'experiments/price.json': code}))[0].checksum).toBe('07c09cb4')
  })
})

describe('properties', () => {
  const KNOBS = {
    runtime: ['planout', 'planout-js', 'planout-go'],
    unit: ['userid', 'device'],
    fallback: [0, 1],
    percent: [30, 60],
    value: [1, 2],
    staff: [
      ['1', '2'],
      ['1', '3'],
    ],
    earlier: [{A: 5}, {B: 5}, {C: 5}],
    swapped: [false, true],
    version: ['4.9', '4.10'],
    weights: [
      [1, 1],
      [1, 2],
    ],
    names: [
      ['a', 'b'],
      ['b', 'a'],
      ['a', 'control'],
    ],
    color: ['red', 'blue'],
    salt: ['one', 'two'],
    when: ['true', '(= locale "pt")'],
    levels: [
      [1, 2],
      [2, 1],
      [1, 2, 3],
    ],
    p: [0.2, 0.8],
    size: [10, 11],
    before: [1, 2],
    base: [0, 9],
  }
  const settings = fc.record(
    Object.fromEntries(Object.entries(KNOBS).map(([name, values]) => [name, fc.constantFrom(...values)])),
  )

  function documents(k) {
    const rules = [
      {ID: 'first', when: `(in-sample-group "g" ${k.percent} user-id)`, Config: k.earlier},
      {ID: 'second', when: `(>= client-version "${k.version}")`, Config: {A: k.value, B: 1}},
    ]
    return {
      experiment: {runtime: k.runtime},
      controls: ['A', 'B', 'C'].map((name) => ({name, type: 'int', fallback: k.fallback})),
      rules: [
        ...(k.swapped ? rules.toReversed() : rules),
        {ID: 'third', when: '(in-list "staff" user-id)', Config: {B: 3, C: 3}},
      ],
      'experiments/v': {
        salt: k.salt,
        unit: k.unit,
        when: k.when,
        variants: k.names.map((name, i) => ({name, weight: k.weights[i], params: {i, color: k.color}})),
      },
      'experiments/f': {factors: {size: k.levels, tone: ['x', 'y']}},
      'experiments/s': {script: `on = bernoulliTrial(p=${k.p}, unit=userid); if (on) { n = -${k.value}; }`},
      'experiments/n': {
        namespace: 'n',
        segments: k.size,
        defaults: {base: k.base},
        history: [
          {add: 'early', segments: k.before, variants: ['a']},
          {add: 'late', segments: 5, factors: {size: k.levels}},
        ],
      },
    }
  }
  const saved = (k, extension, print) => ({
    ...Object.fromEntries(
      Object.entries(documents(k)).map(([name, content]) => [`${name}.${extension}`, print(content)]),
    ),
    'lists/staff.txt': k.staff.join('\n'),
  })

  it("an edit that changes any user's result changes the hash of what it changed", async () => {
    const users = Array.from({length: 80}, (_, n) => [
      String(n),
      {locale: n % 3 ? 'en' : 'pt', 'client-version': n % 2 ? '4.9' : '5', device: `d${n}`},
    ])
    let moved = 0
    const property = fc.asyncProperty(
      settings,
      settings,
      fc.constantFrom(...Object.keys(KNOBS)),
      async (k, other, knob) => {
        const projects = await Promise.all(
          [k, {...k, [knob]: other[knob]}].map((each) => load(saved(each, 'json', JSON.stringify))),
        )
        const [before, after] = projects.map((project) => {
          const assignments = users.map(([id, context]) => assign(project, id, context))
          const state = (name, each) => each.experiments[name.split('/')[0]]
          const results = {
            control: (name, each) => each.controls[name],
            rule: (name, each) => each.rules.includes(name),
            experiment: (name, each) =>
              !name.includes('/') || name === `n/${state(name, each).experiment}`
                ? [state(name, each).variant, state(name, each).params]
                : null,
          }
          return new Map(
            hashProject(project).map(({kind, name, hash}) => [
              name,
              {hash, results: JSON.stringify(assignments.map((each) => results[kind](name, each)))},
            ]),
          )
        })
        for (const [name, {hash, results}] of before) {
          if (results === after.get(name).results) continue
          moved++
          expect(after.get(name).hash, `${name} after ${knob}`).not.toBe(hash)
        }
      },
    )
    await fc.assert(property, seeded(200))
    expect(moved).toBeGreaterThan(100)
  })

  it('reformatting, or converting between YAML and JSON, changes none', async () => {
    const reversed = (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value
    const style = fc.record({
      indent: fc.integer({min: 2, max: 6}),
      lineWidth: fc.constantFrom(20, 200),
      collectionStyle: fc.constantFrom('block', 'flow'),
      defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE'),
    })
    const property = fc.asyncProperty(settings, style, async (k, options) => {
      const yaml = saved(k, 'yml', (content) =>
        `# A comment\n${stringify(content, reversed, options)}`.replaceAll('\n', '\r\n'),
      )
      const {script} = documents(k)['experiments/s']
      const compiled = {
        ...yaml,
        'experiments/s.yml': {
          description: 'Words',
          labels: {team: 'web'},
          goal: 'buy',
          status: 'draft',
          script: compile(script),
        },
        'lists/staff.txt': k.staff.toReversed().join('\n\n'),
      }
      const expected = await hashesOf(saved(k, 'json', JSON.stringify))
      expect(await hashesOf(yaml)).toEqual(expected)
      expect(await hashesOf(compiled)).toEqual(expected)
    })
    await fc.assert(property, seeded(50))
  })
})

describe('the lock', () => {
  const locked = () => {
    const root = folder({
      'experiments/a.yaml': 'variants: [x, y]',
      'experiments/d.yaml': 'status: draft\nvariants: [x, y]',
    })
    expect(cli(root, 'hash --write').status).toBe(0)
    return root
  }

  it('covers a change to something live only when it is accepted', () => {
    const root = write(locked(), {
      'experiments/a.yaml': 'variants: [x, z]',
      'experiments/d.yaml': 'status: draft\nvariants: [x, z]',
    })
    const before = read(root, 'experiment.lock')
    expect(cli(root, 'lint --json').json().diagnostics).toMatchObject([
      {code: 'changed-while-live', file: 'experiments/a.yaml'},
    ])
    expect(
      ['hash --check', 'hash --write', 'hash --write --accept d', 'hash --write --accept typo'].map(
        (args) => cli(root, args).status,
      ),
    ).toEqual([1, 1, 1, 2])
    expect(read(root, 'experiment.lock')).toBe(before)
    expect(['hash --write --accept a', 'hash --check', 'lint'].map((args) => cli(root, args).status)).toEqual([0, 0, 0])
  })

  it('notices a renamed file, but not when other files are linted alone', () => {
    const root = locked()
    renameSync(path.join(root, 'experiments/a.yaml'), path.join(root, 'experiments/b.yaml'))
    expect(cli(root, 'lint --json').json().diagnostics).toMatchObject([
      {code: 'changed-while-live', file: 'experiment.lock', line: 6},
    ])
    expect(cli(root, 'lint experiments/d.yaml').status).toBe(0)
  })

  it.each([
    ['{"version": 2}', 'newer'],
    ['{"version": 1, "controls": {', 'damaged'],
    ['{"version": 1, "controls": {}, "rules": {"a": {"hash": 5}}, "experiments": {}}', 'damaged'],
  ])('is left alone when it reads %s', (text, cause) => {
    const root = write(locked(), {'experiment.lock': text})
    for (const args of ['hash --write --accept-all', 'lint', 'start d'])
      expect(cli(root, args)).toMatchObject({status: 2, stderr: expect.stringContaining(cause)})
    expect(read(root, 'experiment.lock')).toBe(text)
  })

  it('shows segments to pin only for a member that follows a remove, and they keep its hash', () => {
    const namespace = (segments) => ({
      'experiments/n.yaml': `namespace: n\nsegments: 100\nhistory:\n  - {add: old, segments: 5, variants: [a, b]}\n  - {add: early, segments: 5, variants: [a, b]}\n  - remove: old\n  - add: m\n    variants: [a, b]\n    ${segments}\n`,
    })
    const root = folder(namespace('segments: 40'))
    cli(root, 'hash --write')
    const {stdout} = cli(root, 'hash')
    expect(stdout.match(/To pin [^,]+/g)).toEqual(['To pin n/m'])
    const [pasted] = /segments: \[[^\]]*\]/.exec(stdout)
    expect(cli(write(root, namespace(pasted)), 'hash --check').status).toBe(0)
    expect(cli(root, 'hash').stdout).not.toContain('segments')
    expect(existsSync(path.join(root, '.experiment'))).toBe(false)
  })
})

it('covers the type of an attribute that a script reads, and no other', async () => {
  const withTypes = (zip, age) =>
    hashesOf({
      'experiments/e.planout': 'a = zip == "10001";',
      'experiment.yaml': {attributes: {zip: {type: zip}, age: {type: age}}},
    })
  expect(await withTypes('string', 'int')).not.toEqual(await withTypes('int', 'int'))
  expect(await withTypes('string', 'int')).toEqual(await withTypes('string', 'float'))
})
