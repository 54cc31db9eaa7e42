import {canonicalJson, type Json} from '../../core/base/json-value.js'
import type {Flag} from '../../core/model/flag.js'
import type {Experiment, Namespace, Project} from '../../core/model/project.js'
import {canonicalExperiment} from '../../project/identity/canonical.js'

export type Entry = Experiment | Namespace

/** What stays the same when only an experiment's name, and so perhaps its salt, has changed. */
function shapeOf(entry: Entry, project: Project): Json {
  if (entry.kind === 'experiment') return {...canonicalExperiment(entry, project), salt: null}
  return [entry.segments, ...entry.members.map((member) => [member.shortName, shapeOf(member, project)])]
}

function onlyIn(project: Project, other: Project): Entry[] {
  const names = new Set([...other.experiments, ...other.archived].map(({name}) => name))
  return project.experiments.filter(({name}) => !names.has(name))
}

/** Pairs each removed experiment with an added one that has its salt, or else its design. */
export function findRenames(before: Project, after: Project): [from: Entry, to: Entry][] {
  const added = onlyIn(after, before).map((entry) => ({entry, shape: canonicalJson(shapeOf(entry, after))}))
  // Two loose files were named in order to be compared.
  const loose = [before, after].every(({whole, experiments}) => !whole && experiments.length === 1)
  return onlyIn(before, after).flatMap((removed): [Entry, Entry][] => {
    const shape = canonicalJson(shapeOf(removed, before))
    const sameSalt = added.findIndex(({entry}) => entry.salt === removed.salt)
    const index = sameSalt >= 0 ? sameSalt : added.findIndex((candidate) => loose || candidate.shape === shape)
    return index < 0 ? [] : [[removed, added.splice(index, 1)[0]!.entry]]
  })
}

/** The steps of a flag that draws spell its seeds, which its name may be part of, so its draws stand for them. */
function flagShape({variants, steps, draws, reads}: Flag): string {
  const design = draws.map(({units, groups}) => [units, groups])
  return JSON.stringify([variants, [...reads], draws.length > 0 ? design : steps.map(({form}) => form)])
}

/** Pairs each removed flag with an added one that has its variants, conditions and splits. */
export function findFlagRenames(before: Project, after: Project): [from: Flag, to: Flag][] {
  const [removed, added] = [
    [before.flags, after.flags],
    [after.flags, before.flags],
  ].map(([side = [], other = []]) => {
    const names = new Set(other.map(({name}) => name))
    return side.filter(({name}) => !names.has(name)).map((flag) => ({flag, shape: flagShape(flag)}))
  })
  return removed!.flatMap(({flag, shape}): [Flag, Flag][] => {
    const index = added!.findIndex((candidate) => candidate.shape === shape)
    return index < 0 ? [] : [[flag, added!.splice(index, 1)[0]!.flag]]
  })
}
