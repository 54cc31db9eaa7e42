// A step together with what it did to the files, for those who do not have git's diff in front of them.
import type {SourceFile} from '../../core/base/span.js'
import type {Experiment, Project} from '../../core/model/project.js'
import {disk} from '../../project/disk/files.js'
import {lockPath} from '../../project/identity/lock.js'
import {readSource} from '../../project/disk/files.js'
import type {Transition} from './lifecycle.js'
import {type Hunk, lineDiff} from './line-diff.js'

export interface ShownStep {
  transition: Transition
  diffs: {file: string; hunks: Hunk[]}[]
}

export async function showStep(
  experiment: Experiment,
  project: Project,
  step: () => Promise<Transition>,
): Promise<ShownStep> {
  const files = [experiment.entryAt.file.path, lockPath(project)].filter((file) => disk.kind(file))
  const read = (): Promise<SourceFile[]> => Promise.all(files.map((file) => readSource(file)))
  const before = await read()
  const transition = await step()
  const diffs = (await read()).map(({path, text}, i) => ({file: path, hunks: lineDiff(before[i]!.text, text)}))
  return {transition, diffs: diffs.filter(({hunks}) => hunks.length > 0)}
}
