import {expect, it} from 'vitest'
import {cli} from '../support/cli.js'
import {folder} from '../support/projects.js'

it('takes a `user` that holds a map for attributes, and finds the ID beside it', () => {
  const targeting = {if: [{'==': [{var: 'user.plan'}, 'pro']}, 'on', 'off']}
  const root = folder({
    'flags.json': {flags: {f: {state: 'ENABLED', variants: {on: true, off: false}, defaultVariant: 'off', targeting}}},
    'users.jsonl': {targetingKey: '7', user: {plan: 'pro'}},
  })
  expect(cli(root, 'assign flags.json --ids users.jsonl --json').json()).toMatchObject({
    user: '7',
    experiments: {f: {variant: 'on'}},
  })
})
