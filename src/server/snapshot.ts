import type {Project} from '../core/model/project.js'
import {findWithHistory} from '../core/model/queries.js'
import {assignerFor} from '../preflight/assign/assigner.js'
import {EventReader} from '../results/events/reader.js'

/** One loaded project, ready to answer. A request keeps the one that it started with. */
export class Snapshot {
  /** In whole seconds, as HTTP has them. It rises with every load, so that no cache takes a new project for the old. */
  readonly loadedAt: number
  private readonly eventReaders = new Map<string, EventReader>()

  constructor(
    readonly project: Project,
    previous?: Snapshot,
    readonly assigner = assignerFor(project, {withoutFlags: true}),
  ) {
    this.loadedAt = Math.max(1000 * Math.floor(Date.now() / 1000), (previous?.loadedAt ?? 0) + 1000)
  }

  eventReader(name: string): EventReader {
    if (!this.eventReaders.has(name))
      this.eventReaders.set(name, new EventReader(this.project, findWithHistory(this.project, name)))
    return this.eventReaders.get(name)!
  }
}

/** Works something out once for each snapshot. */
export function perSnapshot<T>(derive: (snapshot: Snapshot) => T): (snapshot: Snapshot) => T {
  const derived = new WeakMap<Snapshot, T>()
  return (snapshot) => {
    let value = derived.get(snapshot)
    if (value === undefined) derived.set(snapshot, (value = derive(snapshot)))
    return value
  }
}
