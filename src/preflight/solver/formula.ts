import type {Expression} from '../../core/model/expression.js'
import type {UserList} from '../../core/model/project.js'
import type {PointSet} from './sets.js'

/** What a variable stands for, which is how a solution turns back into a user. */
export type Meaning =
  | {kind: 'attribute' | 'presence'; attribute: Expression & {kind: 'attribute'}}
  | {kind: 'sample'; group: string; id: Expression}
  | {kind: 'list'; list: UserList; id: Expression}
  /** A computation that is not modelled: it may have any value, but the same one wherever it stands. */
  | {kind: 'term' | 'known'; term: Expression}
  /** Whether a rule with a mistake matches. */
  | {kind: 'mistake'}

export interface Variable {
  meaning: Meaning
  /** Every value that it can have. Booleans are 0 and 1. */
  universe: PointSet
}

/** The search notes here what it worked out in one pass. */
interface Memo {
  pass: number
  value: boolean | undefined
  blamed: number
}

export type Formula =
  | boolean
  | (Memo &
      (
        | {kind: 'in'; variable: Variable; set: PointSet}
        | {kind: 'not'; part: Formula}
        /** Of the first `count` parts. A `patient` one looks no further than its first undecided part. */
        | {kind: 'all' | 'any'; parts: readonly Formula[]; count: number; patient: boolean}
      ))

const fresh: Memo = {pass: 0, value: undefined, blamed: 0}

export function isIn(variable: Variable, set: PointSet): Formula {
  return {...fresh, kind: 'in', variable, set}
}

export function not(part: Formula): Formula {
  return typeof part === 'boolean' ? !part : {...fresh, kind: 'not', part}
}

export function all(parts: readonly Formula[], patient = false): Formula {
  return {...fresh, kind: 'all', parts, count: parts.length, patient}
}

/** Parts that are pushed onto the list later do not count. */
export function any(parts: readonly Formula[]): Formula {
  return {...fresh, kind: 'any', parts, count: parts.length, patient: false}
}
