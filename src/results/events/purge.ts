import type {Project} from '../../core/model/project.js'
import {findWithHistory} from '../../core/model/queries.js'
import {isEmpty, type Store} from '../store/store.js'
import {storedName} from '../store/stored-name.js'

export interface PurgeOptions {
  /** Removes real events too. */
  all: boolean
  /** Asked once the name is known to be right. It throws to remove nothing. */
  confirm?: (() => Promise<void>) | undefined
}

export interface PurgeResult {
  experiment: string
  environment?: string | undefined
  dummy: number
  real: number
}

/** Removes an experiment's data in the project's environment, also if its file is gone. */
export async function purgeData(
  project: Project,
  name: string,
  store: Store,
  {all, confirm}: PurgeOptions,
): Promise<PurgeResult> {
  const stored = storedName(project, name)
  try {
    findWithHistory(project, name)
  } catch (error) {
    if (isEmpty(await store.tally(stored, {}))) throw error
  }
  await confirm?.()
  return {experiment: name, environment: project.environment, ...(await store.purge(stored, all))}
}
