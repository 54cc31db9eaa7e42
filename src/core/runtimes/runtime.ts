import type {RuntimeName, Variant} from '../model/project.js'
import type {DrawStyle, Picker} from '../planout/chance.js'
import type {Value} from '../planout/values.js'
import type {DigestReader} from './hashing/digest-reader.js'

/** How the pieces of a hashed string are put together. */
export interface Spelling {
  /** What comes before the unit. */
  prefix(salt: string, param: string): string
  unit(value: Value): string
  /** Whether a value that a draw appends joins the unit at all. */
  appends(value: Value): boolean
  /** Whether appended values pile up when the unit is a list. */
  pilesUp: boolean
}

export interface SegmentDraw {
  segmentPrefix(salt: string): string
  segment(segments: number): Picker
}

export interface MemberStyle {
  memberSalt(salt: string, member: string): string
  /** What the draw of a member's segments hashes before the member's name. */
  allocationPrefix(salt: string): string
  /** The free segments after these were taken, in the order in which the next member shuffles them. */
  take(free: number[], taken: number[]): number[]
  release(free: number[], freed: number[]): number[]
  /** Whether production's order after a `release` depends on its platform. */
  unstableAfterRelease?: boolean
  /** Why a `remove` is unsafe here, if it is. */
  removalWarning?: string
  /** Why adding a removed member again is unsafe here, if it is. */
  returnWarning?: string
}

export type NamespaceStyle = SegmentDraw & MemberStyle

export type Weighted = Pick<Variant, 'name' | 'weight'>

/** The shares that a runtime really gives, and a salt under which they would be right. */
export interface Skew {
  shares: Map<string, number>
  betterSalt: string
}

/** How a production system draws, which is all that the evaluator needs. Nothing outside this folder asks which one it has. */
export interface Drawing {
  hashing: DigestReader
  spelling: Spelling
  draws: DrawStyle
  /** Set for a system that runs none. */
  noScripts?: boolean
  /** Whether setting `experiment_salt` changes the salt. */
  honoursExperimentSalt: boolean
  /** Whether a draw with no salt that is not directly assigned takes the name that was assigned last. */
  saltsNestedDraws: boolean
  namespaces?: SegmentDraw
  /** Variants in the order, and with the weights, that the draw uses. */
  arrange?: <T extends Weighted>(variants: T[]) => T[]
  /** For `--explain`, where what is hashed is not simply the prefix and the unit. */
  describeHash?: (prefix: string, unit: string) => string
}

/** With what reading and checking a project need too. */
export interface Runtime extends Drawing {
  name: RuntimeName
  /** The system and version that is reproduced. */
  system: string
  /** What an experiment file may hold. */
  accepts: {scripts: boolean; variants: boolean; weights: 'any' | 'percents' | 'none'}
  /** Whether `length` takes its list as `values`. */
  lengthTakesValues?: boolean
  namespaces?: NamespaceStyle
  skew?: (salt: string, variants: Weighted[]) => Skew | undefined
}
