/** One small code for each row of a block. */
export interface Variable {
  codes: Int32Array
  /** Codes run from 0 up to this. */
  size: number
}

/** Several variables read as the digits of one code. */
interface Bundle extends Variable {
  /** Each member, with what its code is multiplied by. */
  digits: [variable: Variable, weight: number][]
}

/** Bundles are kept small enough that all their tables stay near the processor. */
const MOST_CELLS_IN_ALL = 200_000
const LARGEST_BUNDLE = 256

function bundle(variables: Variable[], largest: number): Bundle[] {
  const bundles: Bundle[] = []
  for (const variable of variables) {
    let last = bundles.at(-1)
    if (!last || last.size * variable.size > largest)
      bundles.push((last = {codes: new Int32Array(variable.codes.length), size: 1, digits: []}))
    last.digits.push([variable, last.size])
    last.size *= variable.size
  }
  return bundles
}

function combine({codes, digits}: Bundle, rows: number): void {
  codes.set(digits[0]![0].codes)
  for (let i = 1; i < digits.length; i++) {
    const [{codes: digit}, weight] = digits[i]!
    for (let row = 0; row < rows; row++) codes[row] = (codes[row]! + Math.imul(digit[row]!, weight)) | 0
  }
}

function countPair(a: Int32Array, b: Int32Array, width: number, table: Float64Array, rows: number): void {
  for (let row = 0; row < rows; row++) table[a[row]! * width + b[row]!]!++
}

/**
 * Counts every variable, and every two together. One increment serves all the pairs between two
 * bundles, which matters because pairs grow with the square of the number of splits.
 */
export class CrossTable {
  private readonly bundles: Bundle[]
  private readonly places = new Map<Variable, {bundle: number; weight: number}>()
  /** `tables[i][j]` is for bundles `i` and `j`, where `j` is not above `i`. A bundle with itself has one column. */
  private readonly tables: Float64Array[][]
  private readonly zeros: Int32Array

  constructor(variables: Variable[]) {
    let largest = LARGEST_BUNDLE
    const cellsWith = (bundles: Bundle[]): number => bundles.reduce((sum, {size}) => sum + size, 0) ** 2 / 2
    while (largest > 16 && cellsWith(bundle(variables, largest)) > MOST_CELLS_IN_ALL) largest /= 2
    this.bundles = bundle(variables, largest)
    this.bundles.forEach(({digits}, index) =>
      digits.forEach(([variable, weight]) => this.places.set(variable, {bundle: index, weight})),
    )
    this.tables = this.bundles.map((a, i) =>
      this.bundles.slice(0, i + 1).map((b) => new Float64Array(a.size * (a === b ? 1 : b.size))),
    )
    this.zeros = new Int32Array(variables[0]?.codes.length ?? 0)
  }

  add(rows: number): void {
    const {bundles, tables} = this
    bundles.forEach((a, i) => {
      combine(a, rows)
      countPair(a.codes, this.zeros, 1, tables[i]![i]!, rows)
      for (let j = 0; j < i; j++) countPair(a.codes, bundles[j]!.codes, bundles[j]!.size, tables[i]![j]!, rows)
    })
  }

  /** Calls back with codes of the two variables and a count. One pair of codes may come several times. */
  forEach(a: Variable, b: Variable, visit: (codeOfA: number, codeOfB: number, count: number) => void): void {
    const [first, second] = [this.places.get(a)!, this.places.get(b)!]
    if (first.bundle < second.bundle) return this.forEach(b, a, (x, y, count) => visit(y, x, count))
    const apart = first.bundle !== second.bundle
    const width = apart ? this.bundles[second.bundle]!.size : 1
    const table = this.tables[first.bundle]![second.bundle]!
    for (let cell = 0; cell < table.length; cell++) {
      if (table[cell] === 0) continue
      const row = Math.floor(cell / width)
      visit(
        Math.floor(row / first.weight) % a.size,
        Math.floor((apart ? cell % width : row) / second.weight) % b.size,
        table[cell]!,
      )
    }
  }
}
