import type {Experiment, Namespace, RuntimeName} from '../model/project.js'
import type {DrawFacts} from '../planout/facts.js'
import {RUNTIMES} from '../runtimes/index.js'
import {fixedPrefix, hashedString} from '../runtimes/scripts.js'
import {sha1} from '../runtimes/sha1/index.js'

/** What the draws of an experiment hash. Two experiments with a key in common may move together. */
export interface HashKeys {
  /** The strings themselves. Inputs are not told apart, since two names can hold one ID. */
  strings: string[]
  /** Looser likenesses: the salt alone, a salt that is computed, or a hash that does not mix its salt in well. */
  kin: string[]
}

const ANY_INPUT = '<>'

function kinOf(runtime: RuntimeName, prefix: string | undefined): string {
  if (RUNTIMES[runtime].hashing.digest !== sha1) return `hash of ${runtime}`
  return prefix === undefined ? 'computed salt' : `salt ${prefix}`
}

export function experimentKeys(experiment: Experiment, draws: DrawFacts[]): HashKeys {
  return {
    strings: draws.flatMap((draw) => hashedString(draw, experiment)?.replace(/<[^<>]*>/g, ANY_INPUT) ?? []),
    kin: draws.map((draw) => kinOf(experiment.runtime, fixedPrefix(draw, experiment))),
  }
}

export function namespaceKeys({runtime, salt}: Namespace): HashKeys {
  const prefix = RUNTIMES[runtime].namespaces!.segmentPrefix(salt)
  return {strings: [prefix + ANY_INPUT], kin: [kinOf(runtime, prefix)]}
}
