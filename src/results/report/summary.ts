import type {Report} from './result.js'

/** What a list of experiments shows of a report. */
export interface Summary extends Pick<Report, 'outcome' | 'dummy'> {
  participants: number
  warnings: number
}

export function summarize({outcome, dummy, variations, warnings}: Report): Summary {
  const participants = variations.reduce((sum, row) => sum + row.total_participant_count, 0)
  return {outcome, dummy, participants, warnings: warnings.length}
}
