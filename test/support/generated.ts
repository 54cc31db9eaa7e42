import path from 'node:path'
import {writeModule} from '../../src/authoring/gen-sdk/folder.js'
import {loadProject} from '../../src/index.js'
import {folder} from './projects.js'

/** A project with something of every kind. */
export const VARIED = {
  'experiment.yaml': {attributes: {plan: {type: 'string'}, seats: {type: 'int'}}},
  'controls.yaml': [
    {name: 'Chat', type: 'bool', fallback: false},
    {name: 'Limit', type: 'int', fallback: 3},
  ],
  'lists/staff.txt': '7\nzoë\n',
  'rules.yaml': [{ID: 'staff', when: '(in-list "staff" user-id)', Config: {Chat: true}}],
  'experiments/banner.yaml': {
    goal: 'purchase',
    variants: [
      {name: 'control', params: {color: 'gray', price: 10, tags: []}},
      {name: 'blue', params: {color: 'blue', price: 12, tags: ['new'], extra: true}},
    ],
  },
  'experiments/won.yaml': {status: 'completed', winner: 'b', variants: ['a', 'b']},
  'experiments/later.yaml': {status: 'draft', force: {b: ['7']}, variants: ['a', 'b']},
  'experiments/cut.planout': `
    if (plan != 'pro') { return false; }
    percent = uniformChoice(choices=[5, 10], unit=userid);
    each = percent / seats;`,
  'experiments/shop.yaml': {
    namespace: 'shop',
    segments: 10,
    defaults: {button: 'plain'},
    history: [
      {add: 'colors', segments: 4, factors: {button: ['red', 'green']}},
      {add: 'copy', segments: 4, variants: ['short', 'long']},
    ],
  },
}

/** Writes a project, and its module into `flags`. */
export async function generated(files) {
  const root = folder({'package.json': {type: 'module'}, ...files})
  const project = await loadProject(root)
  writeModule(project, path.join(root, 'flags'))
  return {root, project}
}
