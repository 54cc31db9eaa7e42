import {foldName} from '../../core/base/columns.js'
import {listOf, quote} from '../../core/base/words.js'
import type {Cell} from './columns.js'

const MOST_COLUMNS = 5000
const MOST_VALUES = 100

export interface SurveyedColumn {
  header: string
  /** Its own folded name and, within JSON, that name after its parent's: `id` and `experimentid`. */
  names: string[]
  /** The first different values. */
  values: string[]
}

/** What the columns that an import does not read hold, in bounded memory. */
export class Survey {
  private readonly seen = new Map<string, Set<string>>()

  add(cells: readonly Cell[]): void {
    for (const [header, text] of cells) {
      const values = this.seen.get(header)
      if (!values && this.seen.size < MOST_COLUMNS) this.seen.set(header, new Set([text]))
      else if (values && values.size < MOST_VALUES) values.add(text)
    }
  }

  get columns(): SurveyedColumn[] {
    return [...this.seen].map(([header, values]) => {
      const keys = header.split(/[./]/).filter((key) => !/^\d+$/.test(key))
      const names = [keys.slice(-1), keys.slice(-2)].map((last) => foldName(last.join('')).replaceAll('$', ''))
      return {header, names, values: [...values]}
    })
  }
}

export function describeColumn({header, values}: SurveyedColumn): string {
  const shown = values.slice(0, 4).map(quote)
  return `The column ${quote(header)} holds ${listOf(values.length > shown.length ? [...shown, 'more'] : shown)}`
}
