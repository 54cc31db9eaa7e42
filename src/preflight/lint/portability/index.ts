import type {RuntimeName} from '../../../core/model/project.js'
import type {Dialect} from './dialect.js'
import {GO} from './go.js'
import {COMPATIBLE_BUNDLE, DEFAULT_BUNDLE} from './javascript.js'
import {PYTHON} from './python.js'

/** For each runtime that runs scripts. They are kept apart from the runtimes, so that apps do not ship their wording. */
export const DIALECTS: Partial<Record<RuntimeName, Dialect>> = {
  planout: PYTHON,
  'planout-js': DEFAULT_BUNDLE,
  'planout-js-compat': COMPATIBLE_BUNDLE,
  'planout-go': GO,
}
