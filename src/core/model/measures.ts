// How an experiment is judged. None of it is hashed, and none of it bears on who gets what.

export const METRIC_TYPES = ['conversion', 'count', 'sum', 'average'] as const

export interface Metric {
  name: string
  /** In a table with one row for each participant, a column. */
  event: string
  type: (typeof METRIC_TYPES)[number]
  /** Milliseconds from the first exposure, the end excluded. */
  window?: number | undefined
  /** A limit to each participant's total: that number, or that percentile of all participants. */
  cap?: {at: number; percentile: boolean} | undefined
  /** What to adjust by: the same metric before the exposure, or a column. */
  cuped?: true | string | undefined
  better: 'higher' | 'lower'
  /** The relative harm that can be lived with: 0.1 for 10%. */
  guardrail?: number | undefined
}

export const FIELDS = ['user', 'event', 'time', 'variant', 'value', 'label', 'experiment'] as const
export type Field = (typeof FIELDS)[number]

/** The header that gives each field. A dot reaches into JSON, and an empty header says that no column gives it. */
export type Headers = Partial<Record<Field, string>>

export interface DataSettings {
  /** Files, from the project's folder, or a database's URL. */
  from?: string | undefined
  table?: string | undefined
  columns?: Headers | undefined
  /** What the data calls an exposure. */
  exposure?: string | undefined
}

export interface Measures {
  metrics?: Metric[] | undefined
  data?: DataSettings | undefined
  /** The participants planned, in all. */
  sampleSize?: number | undefined
}

/** `own` laid over `shared`: metrics by name, and data key by key. */
export function layMeasures(shared: Measures, own: Measures): Measures & {metrics: Metric[]; data: DataSettings} {
  const metrics = own.metrics ?? []
  const [under, over] = [shared.data, own.data]
  return {
    metrics: [...metrics, ...(shared.metrics ?? []).filter(({name}) => !metrics.some((mine) => mine.name === name))],
    data: {
      from: over?.from ?? under?.from,
      table: over?.table ?? under?.table,
      columns: {...under?.columns, ...over?.columns},
      exposure: over?.exposure ?? under?.exposure,
    },
    sampleSize: own.sampleSize ?? shared.sampleSize,
  }
}
