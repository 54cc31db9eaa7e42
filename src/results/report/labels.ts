// What the labels on events say about when they were made.
import {plural, quote} from '../../core/base/words.js'
import type {Arms} from '../../core/engine/arms.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {currentLabel, isChecksum, logsSeveralChecksums, showsEdit} from '../events/checksums.js'
import {EXPOSURE, type Tally} from '../store/store.js'
import {names} from './figures.js'
import type {SampleRatio} from './result.js'
import type {EraOf} from './sample-ratio.js'

/** Events with no label are taken to be today's. */
export function erasOf(
  labels: string[],
  tally: Tally,
  experiment: Experiment,
  arms: Arms,
  project: Project,
  chosen?: string,
): EraOf {
  if (labels.length === 0) return () => undefined
  const current = currentLabel(experiment, project)
  const checksums = labels.filter(isChecksum)
  const edited = showsEdit(checksums, tally, experiment, arms, project)
  const onePerPath = edited && logsSeveralChecksums(experiment, project)
  const eraOf = (label: string | null | undefined): string | undefined => {
    if (typeof label !== 'string' || label === current) return undefined
    if (!isChecksum(label)) return label
    if (!edited || experiment.checksums?.includes(label)) return undefined
    // One path's checksum goes with some cells only, so it is no configuration by itself.
    return onePerPath ? 'checksums' : label
  }
  // A store that does not count by label cannot set today's users apart from earlier ones.
  const anyEarlier = tally.kinds.find(({event, label}) => event === EXPOSURE && eraOf(label) !== undefined)?.label
  const byLabel = tally.days.some(({label}) => label !== undefined)
  return ({label}) => eraOf(chosen ?? (byLabel ? label : anyEarlier))
}

export function labelWarnings(
  labels: string[],
  tally: Tally,
  experiment: Experiment,
  arms: Arms,
  project: Project,
  label?: string,
): string[] {
  if (label === undefined)
    return showsEdit(labels, tally, experiment, arms, project)
      ? [
          `The events carry several labels (${names(labels)}), so the experiment changed while it ran. Choose one with --label.`,
        ]
      : []
  if (!labels.includes(label))
    return [`No event has the label ${quote(label)}.${labels.length > 0 ? ` They have ${names(labels)}.` : ''}`]
  return isChecksum(label) && labels.filter(isChecksum).length > 1 && logsSeveralChecksums(experiment, project)
    ? [
        `PlanOut logs one checksum for each path through a script, so ${quote(label)} keeps only the users who took one path. To report on one version, use --from and --to.`,
      ]
    : []
}

export function uncheckedRatio({earlier_users}: SampleRatio): string[] {
  if (earlier_users === undefined) return []
  return [
    `The sample ratio of ${plural(earlier_users, 'user')} is not checked against today's weights, since their label is not the current one.`,
  ]
}
