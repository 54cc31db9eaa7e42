import {isMap, type Json} from '../base/json-value.js'
import type {Span} from '../base/span.js'
import type {Factor} from '../model/project.js'
import type {ScriptNode} from '../model/script.js'
import {call} from './nodes.js'

/** The param that `variants` draw. */
export const VARIANT = 'variant'

export function constantNode(value: Json, at: Span): ScriptNode {
  if (Array.isArray(value)) return {kind: 'list', at, items: value.map((item) => constantNode(item, at)), bare: true}
  // An interpreter would run a map that happens to have a key named "op".
  return {kind: isMap(value) ? 'literal' : 'value', at, value}
}

/** One draw for each factor, under the factor's own name. */
export function factorialScript(factors: Factor[], unitName: string, at: Span): ScriptNode {
  const body = factors.map(({name, levels, weights, at}): ScriptNode => {
    const choices = constantNode(levels, at)
    const unit: ScriptNode = {kind: 'get', at, name: unitName}
    const value = weights
      ? call('weightedChoice', at, {choices, weights: constantNode(weights, at), unit})
      : call('uniformChoice', at, {choices, unit})
    return {kind: 'set', at, name, value}
  })
  return {kind: 'seq', at, body}
}
