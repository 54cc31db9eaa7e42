import type {CallNode, ScriptNode} from '../../../core/model/script.js'
import {Knowledge} from './knowledge.js'
import {union} from './possible.js'
import type {Term, Terms} from './terms.js'

export type Assignment = ScriptNode & {kind: 'set'}

/** The draws and inputs that something depends on. What a draw itself reads is not among them. */
export interface Sources {
  draws: readonly CallNode[]
  inputs: readonly string[]
}

export const NO_SOURCES: Sources = {draws: [], inputs: []}

export function allSources(parts: Sources[]): Sources {
  const some = parts.filter((part, i) => part !== NO_SOURCES && part !== parts[i - 1])
  if (some.length < 2) return some[0] ?? NO_SOURCES
  return {
    draws: [...new Set(some.flatMap(({draws}) => draws))],
    inputs: [...new Set(some.flatMap(({inputs}) => inputs))],
  }
}

export interface Variable {
  term: Term
  /** More than one only where paths were merged. */
  setBy: readonly Assignment[]
  /** Of the value, and of the tests that chose between this assignment and others. */
  dependsOn: Sources
  /** Some of the paths that were merged had not set it. */
  maybeUnset: boolean
}

/** The users who have come one way through a script. */
export interface Path {
  known: Knowledge
  variables: ReadonlyMap<string, Variable>
  /** Of the tests that could have led to a `return`. */
  dependsOn: Sources
  /** It stands for several, so its variables may not take their values in every combination. */
  merged: boolean
}

/** One path that allows whatever any of them does. */
export function merge(paths: Path[], terms: Terms): Path {
  const names = new Set(paths.flatMap(({variables}) => [...variables.keys()]))
  const variables = [...names].map((name): [string, Variable] => {
    const versions = paths.map((path) => path.variables.get(name))
    const held = [...new Set(versions.filter((version) => version !== undefined))]
    const each = versions.map((version) => version?.term ?? terms.input(name))
    const term =
      new Set(each).size === 1 ? each[0]! : terms.opaque(union(paths.map(({known}, i) => known.valuesOf(each[i]!))))
    return [
      name,
      {
        term,
        setBy: [...new Set(held.flatMap(({setBy}) => setBy))],
        dependsOn: allSources(held.map(({dependsOn}) => dependsOn)),
        maybeUnset: versions.some((version) => !version || version.maybeUnset),
      },
    ]
  })
  return {
    known: Knowledge.common(paths.map(({known}) => known)),
    variables: new Map(variables),
    dependsOn: allSources(paths.map(({dependsOn}) => dependsOn)),
    merged: true,
  }
}
