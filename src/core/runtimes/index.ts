import type {RuntimeName} from '../model/project.js'
import {choices} from './choices.js'
import {planoutGo} from './planout-go.js'
import {planoutJsCompat} from './planout-js-compat.js'
import {planoutJs} from './planout-js.js'
import {planout} from './planout.js'
import {rocketbucket} from './rocketbucket.js'
import type {Runtime} from './runtime.js'
import {wagtail} from './wagtail.js'

export const RUNTIMES: Readonly<Record<RuntimeName, Runtime>> = {
  planout,
  'planout-js': planoutJs,
  'planout-js-compat': planoutJsCompat,
  'planout-go': planoutGo,
  rocketbucket,
  choices,
  wagtail,
}

export function runtimeNames(where: (runtime: Runtime) => boolean = () => true): RuntimeName[] {
  return Object.values(RUNTIMES)
    .filter(where)
    .map(({name}) => name)
}
