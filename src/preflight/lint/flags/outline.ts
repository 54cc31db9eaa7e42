// What the checks need to know of a flag, in terms that fit both systems.
import type {Span} from '../../../core/base/span.js'
import type {Flag} from '../../../core/model/flag.js'
import type {Formula, Range} from './formula.js'

export interface Branch {
  /** As a sentence names it. */
  name: string
  at: Span
  /** Whom its conditions let in. */
  test: Formula
  /** Those of them whom its draws let in too. */
  admits: Formula
  /** Who goes no further. */
  takes: Formula
  /** An `otherwise` ends a chain with no test. An `idle` one serves nobody on purpose, as a rollout at 0% does. */
  role: 'rule' | 'otherwise' | 'idle'
  /** That of its own draw. */
  hashed?: string | undefined
  /** Who has the usual ID, unless it is meant for those who do not. */
  identified?: Formula
}

/** Branches that are tried in turn, for the users who get that far. */
export interface Chain {
  reach: Formula
  branches: Branch[]
}

export interface Draw {
  at: Span
  /** Equal for two draws that give each user the same number. */
  hashed: string
  units: string[]
  /** What is hashed, in words. */
  wording: string
  /** Who gets as far as the draw, and who would if no draw came before it. */
  reach: Formula
  audience: Formula
  /** The numbers that lead to each arm. A rollout has one arm. */
  arms: Range[]
  /** What each arm gives; undefined where it passes users on, or is not known. */
  gives: (string | undefined)[]
  /** The key of the experiment, which may well span several flags. */
  experiment?: string | undefined
  isWeak?: boolean
}

export interface Outline {
  flag: Flag
  chains: Chain[]
  /** Splits and rollouts. Namespaces and filters are left out, since they are made to be shared. */
  draws: Draw[]
  /** What each end of the targeting gives, reached or not; undefined where that is not known. Empty with no targeting. */
  ends: (string | undefined)[]
}

export const width = ([from, to]: Range): number => Math.max(0, Math.min(to, 1) - Math.max(from, 0))

/** Whether the hash decides anything, as it does not at 0% or 100%. */
export const isRandom = ({arms}: Draw): boolean => arms.some((arm) => width(arm) > 0 && width(arm) < 1)
