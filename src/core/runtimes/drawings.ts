import type {RuntimeName} from '../model/project.js'
import {choices} from './choices.js'
import {planoutGo} from './planout-go.js'
import {planoutJsCompat} from './planout-js-compat.js'
import {planoutJs} from './planout-js.js'
import {planout} from './planout.js'
import {rocketbucket} from './rocketbucket.js'
import type {Drawing} from './runtime.js'
import {wagtail} from './wagtail.js'

/** Apart from `RUNTIMES`, so that apps load none of the rest. */
export const DRAWINGS: Readonly<Record<RuntimeName, Drawing>> = {
  planout,
  'planout-js': planoutJs,
  'planout-js-compat': planoutJsCompat,
  'planout-go': planoutGo,
  rocketbucket,
  choices,
  wagtail,
}
