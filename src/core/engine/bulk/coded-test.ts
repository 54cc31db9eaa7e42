import type {Compute} from '../../rules/functions.js'
import type {Selection} from '../../runtimes/hashing/text-column.js'
import type {Column, Input} from '../rows.js'

type Codes = NonNullable<Column['codes']>

const UNTRIED = 2
/** Bounds the answers kept for a test of several attributes. */
const MOST_COMBINATIONS = 4096

/** A test of attributes with few values, which is worked out once for each value or combination of them. */
export class CodedTest {
  private columns: (Column | undefined)[] = []
  /** Empty while the inputs have no codes, or too many. */
  private codes: Codes[] = []
  private answers = new Uint8Array(0)

  constructor(
    private readonly test: Compute,
    private readonly inputs: Input[],
    private readonly scratch: Int32Array,
  ) {}

  /** Puts the rows that pass into `to`. Says whether this block's inputs allowed that. */
  filter(from: Selection, to: Selection): boolean {
    if (this.inputs.some(({column}, i) => column !== this.columns[i])) this.restart()
    if (this.codes.length === 0) return false
    const codes = this.combined(from)
    const {answers, test} = this
    const {rows, count} = from
    const kept = to.rows
    let size = 0
    for (let i = 0; i < count; i++) {
      const row = rows[i]!
      let answer = answers[codes[row]!]!
      if (answer === UNTRIED) answer = answers[codes[row]!] = +(test(row) === true)
      kept[size] = row
      size += answer
    }
    to.count = size
    return true
  }

  private restart(): void {
    this.columns = this.inputs.map(({column}) => column)
    const codes = this.columns.flatMap((column) => column?.codes ?? [])
    const combinations = codes.reduce((product, {count}) => product * count, 1)
    const fits = codes.length === this.inputs.length && (codes.length === 1 || combinations <= MOST_COMBINATIONS)
    this.codes = fits ? codes : []
    this.answers = new Uint8Array(fits ? combinations : 0).fill(UNTRIED)
  }

  /** By row, one code for the values of all the attributes. */
  private combined({rows, count}: Selection): Int32Array {
    const {codes, scratch} = this
    let soFar = codes[0]!.of
    for (let next = 1; next < codes.length; next++) {
      const {of, count: values} = codes[next]!
      for (let i = 0; i < count; i++) {
        const row = rows[i]!
        scratch[row] = soFar[row]! * values + of[row]!
      }
      soFar = scratch
    }
    return soFar
  }
}
