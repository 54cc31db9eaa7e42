import {UserError} from '../../core/base/errors.js'
import type {Metric} from '../../core/model/measures.js'

/** The event that makes a participant. Any other may make a completion. */
export const EXPOSURE = 'exposure'

export interface StoredEvent {
  experiment: string
  user: string
  /** The participant, where that is not the user but, say, their organisation. */
  unit?: string | undefined
  event: string
  /** Milliseconds since 1970. */
  time: number
  /** Set for every exposure. */
  variant: string | null
  label: string | null
  value: number | null
  /** What an exposure says about its user, the most wanted first. */
  attributes?: [name: string, text: string][] | undefined
  /**
   * What the event is known by. In `record`, the sender's ID, which is stored once in an experiment.
   * In `import`, a digest of the row as it was given.
   */
  key: string | null
}

export interface DayCount {
  variant: string
  /** Whole UTC days since 1970. */
  day: number
  participants: number
  completions: number
  /** That of the first exposure, if it has one. */
  label?: string | null
}

export interface TallyQuery {
  /** Without one, any event but an exposure completes. */
  goal?: string | undefined
  /** Users first exposed before this day are left out. */
  fromDay?: number | undefined
  /** Events after this day are left out. */
  toDay?: number | undefined
  /** Exposures without this label, and other events with another, are left out. */
  label?: string | undefined
  metrics?: Metric[] | undefined
  /** The attributes to divide participants by, one at a time. */
  by?: string[] | undefined
}

/**
 * Sums over one variant's participants, but for those whose window is open. `y` is a participant's capped total, or for
 * a conversion 0 or 1. `x` is their number of events for an average, else what CUPED adjusts by, else 0.
 */
export interface MetricSums {
  metric: string
  variant: string
  n: number
  /** The participants with at least one event. */
  active: number
  y: number
  yy: number
  x: number
  xx: number
  xy: number
}

/** The participants who had one value of an attribute at their first exposure. Null is no value. */
export interface SegmentTally extends Pick<Tally, 'days' | 'values' | 'metrics'> {
  by: string
  value: string | null
}

/** An experiment's events, counted by user. */
export interface Tally {
  /** True if there are no real events, and these are the dummy counts. */
  dummy: boolean
  /** First exposures and first completions. One variant and day may appear several times. */
  days: DayCount[]
  /** Over each variant's participants: the sum of their totals of goal values, and of those totals' squares. */
  values: {variant: string; sum: number; squares: number}[]
  /** Users who were exposed to several variants, and so are in none. */
  multipleExposures: number
  /** The kinds of event and the labels that occur. */
  kinds: {event: string; label: string | null}[]
  /** Where there are several labels: those under which each variant was shown. */
  labelled?: {variant: string; label: string}[]
  /** One metric and variant may appear several times. A store that knows only the goal leaves these out. */
  metrics?: MetricSums[]
  segments?: SegmentTally[]
  /** The data has no times, so every `day` is 0. */
  undated?: boolean
  /** What the reader of a report should know about the data. */
  warnings?: string[]
}

export const isEmpty = ({days, kinds}: Tally): boolean => days.length === 0 && kinds.length === 0

/**
 * Where events are kept. Each method does all of its work or none, and resolves only once that is durable.
 * An `experiment` is opaque text, which outside the default environment names the environment too.
 */
export interface Store {
  /** Gives how many were new. */
  record(events: StoredEvent[]): Promise<number>
  /** The nth row with one user and key is stored only if no earlier import had an nth. Gives how many were new. */
  import(batches: AsyncIterable<StoredEvent[]>): Promise<number>
  /** Replaces the experiment's dummy data. */
  seed(experiment: string, days: DayCount[]): Promise<void>
  /** Removes dummy data, and with `all` real events too. Gives the rows removed. */
  purge(experiment: string, all: boolean): Promise<{dummy: number; real: number}>
  tally(experiment: string, query: TallyQuery): Promise<Tally>
  close(): Promise<void>
}

/** The store cannot be used now. It was left as it was. */
export class StoreError extends UserError {}
