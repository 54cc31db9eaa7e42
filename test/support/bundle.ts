import path from 'node:path'
import {read, ROOT} from './projects.js'

export {default as operators} from '../fixtures/bundle/operators.mjs'

export const FIXTURE = path.join(ROOT, 'test/fixtures/bundle')
/** Never written again: it stands for the bundles that users have stored. */
export const STORED = read(FIXTURE, 'version-1.json')
/** What `assign` gave from the project's files. */
export const ANSWERS = read(FIXTURE, 'answers.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))
