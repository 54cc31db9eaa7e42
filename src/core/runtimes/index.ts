import type {RuntimeName} from '../model/project.js'
import {DRAWINGS} from './drawings.js'
import {CHOICES_MEMBERS, GO_MEMBERS, JS_MEMBERS, PYTHON_MEMBERS} from './members.js'
import {skew} from './rocketbucket.js'
import type {MemberStyle, Runtime} from './runtime.js'

type More = Partial<Pick<Runtime, 'skew' | 'lengthTakesValues'> & Omit<Runtime['accepts'], 'scripts'>> & {
  members?: MemberStyle
}

function runtime(
  name: RuntimeName,
  system: string,
  {members, variants = true, weights = 'any', ...more}: More,
): Runtime {
  const {namespaces, ...drawing} = DRAWINGS[name]
  const accepts = {scripts: !drawing.noScripts, variants, weights}
  return {
    ...drawing,
    ...more,
    name,
    system,
    accepts,
    ...(namespaces && members && {namespaces: {...namespaces, ...members}}),
  }
}

export const RUNTIMES: Readonly<Record<RuntimeName, Runtime>> = {
  planout: runtime('planout', 'PlanOut for Python, eee7647', {members: PYTHON_MEMBERS}),
  'planout-js': runtime('planout-js', 'npm planout 5.3.0, default bundle', {members: JS_MEMBERS}),
  'planout-js-compat': runtime('planout-js-compat', 'npm planout 5.3.0, planout_core_compatible bundle', {
    members: JS_MEMBERS,
  }),
  'planout-go': runtime('planout-go', 'planout-golang, 441c9b0', {members: GO_MEMBERS, lengthTakesValues: true}),
  rocketbucket: runtime('rocketbucket', 'RocketBucket, 2d98901', {weights: 'percents', skew}),
  choices: runtime('choices', 'Nordstrom/choices v0.1.0', {members: CHOICES_MEMBERS, variants: false}),
  wagtail: runtime('wagtail', 'wagtail-experiments, 30f3684', {weights: 'none'}),
}

export function runtimeNames(where: (runtime: Runtime) => boolean = () => true): RuntimeName[] {
  return Object.values(RUNTIMES)
    .filter(where)
    .map(({name}) => name)
}
