import type {Flag} from '../../core/model/flag.js'
import type {Experiment, Namespace, RuntimeName} from '../../core/model/project.js'
import type {DrawFacts} from '../../core/planout/analysis/script-facts.js'
import {sha1} from '../../core/runtimes/hashing/sha1.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {fixedPrefix, hashedString} from '../../core/runtimes/scripts.js'

/** What the draws of an experiment hash. Two experiments with a key in common may move together. */
export interface HashKeys {
  /** The strings themselves. Inputs are not told apart, since two names can hold one ID. */
  strings: string[]
  /** Looser likenesses: the salt alone, a salt that is computed, or a hash that does not mix its salt in well. */
  kin: string[]
  /** Whether the keys tell all: every string is known, and SHA-1 makes different strings independent. */
  plain: boolean
}

const ANY_INPUT = '<>'

const mixesWell = (runtime: RuntimeName): boolean => RUNTIMES[runtime].hashing.digest === sha1

function kinOf(runtime: RuntimeName, prefix: string | undefined): string {
  if (!mixesWell(runtime)) return `hash of ${runtime}`
  return prefix === undefined ? 'computed salt' : `salt ${prefix}`
}

export function experimentKeys(experiment: Experiment, draws: DrawFacts[]): HashKeys {
  const strings = draws.flatMap((draw) => hashedString(draw, experiment)?.replace(/<[^<>]*>/g, ANY_INPUT) ?? [])
  return {
    strings,
    plain: strings.length === draws.length && mixesWell(experiment.runtime),
    kin: draws.map((draw) => kinOf(experiment.runtime, fixedPrefix(draw, experiment))),
  }
}

/** GrowthBook's version 1 ties draws together whatever their seeds, so all that use it are kin. */
export function flagKeys({draws}: Flag): HashKeys {
  return {
    strings: draws.map(({hashed}) => hashed),
    kin: draws.map(({method, seed}) => (method === 'version 1' ? method : `seed ${seed}`)),
    plain: false,
  }
}

export function joinKeys(a: HashKeys, b: HashKeys): HashKeys {
  return {strings: [...a.strings, ...b.strings], kin: [...a.kin, ...b.kin], plain: a.plain && b.plain}
}

export function namespaceKeys({runtime, salt}: Namespace): HashKeys {
  const prefix = RUNTIMES[runtime].namespaces!.segmentPrefix(salt)
  return {strings: [prefix + ANY_INPUT], kin: [kinOf(runtime, prefix)], plain: mixesWell(runtime)}
}
