import {groupBy} from '../../../core/base/collections.js'
import {foldName} from '../../../core/base/columns.js'
import {asText, type Kind, type Part, type Scan} from './part.js'
import {pathList} from './paths.js'

/** Several files as one table, with their columns matched by name. */
export class Union {
  readonly columns: string[] = []
  /** For each column, the ways in which it is spelled. */
  private readonly spellings: string[][] = []
  private readonly kinds: Kind[]

  constructor(parts: Part[]) {
    const shapes = parts.flatMap((part) => part.shapes)
    const together = (a: string, b: string): boolean => shapes.some((names) => names.includes(a) && names.includes(b))
    for (const name of new Set(shapes.flat().filter(Boolean))) {
      const same = this.spellings.find((names) =>
        names.every((other) => foldName(other) === foldName(name) && !together(name, other)),
      )
      if (same) same.push(name)
      else this.spellings.push([name])
    }
    this.columns = this.spellings.map(([name]) => name!)
    const all = parts.flatMap(({scan}) => scan.columns)
    this.kinds = this.spellings.map((names) => {
      const kinds = new Set(all.filter(({name}) => names.includes(name)).map(({kind}) => kind))
      return kinds.size === 1 ? [...kinds][0]! : 'text'
    })
  }

  /** Columns go by number in SQL, where names that differ only in case would be one. */
  column(name: string): {sql: string; kind: Kind} {
    const index = this.spellings.findIndex((names) => names.includes(name))
    return index < 0 ? {sql: 'CAST(NULL AS VARCHAR)', kind: 'text'} : {sql: `c${index}`, kind: this.kinds[index]!}
  }

  select(parts: Part[]): string {
    const alike = groupBy(parts, ({scan}) => `SELECT ${this.cells(scan)} FROM ${scan.from('')}`)
    return [...alike.values()]
      .map((group) => group.map(({scan}) => scan))
      .map((scans) => `SELECT ${this.cells(scans[0]!)} FROM ${scans[0]!.from(pathList(scans.map(({path}) => path)))}`)
      .join('\nUNION ALL ')
  }

  private cells({columns}: Scan): string {
    const cells = this.spellings.map((names, i) => {
      const found = columns
        .filter(({name}) => names.includes(name))
        .map(({sql, kind}) => (kind === this.kinds[i] ? sql : asText(sql, kind)))
      const absent = this.kinds[i] === 'text' ? 'CAST(NULL AS VARCHAR)' : 'NULL'
      return `${found.length > 1 ? `coalesce(${found.join(', ')})` : (found[0] ?? absent)} AS c${i}`
    })
    return cells.join(', ')
  }
}
