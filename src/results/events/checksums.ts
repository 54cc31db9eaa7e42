// PlanOut logs one checksum for each path through a script, so several need not mean that it was edited.
import {groupBy} from '../../core/base/collections.js'
import type {Arms} from '../../core/engine/arms.js'
import type {Experiment, Member, Namespace, Project} from '../../core/model/project.js'
import type {ScriptNode} from '../../core/model/script.js'
import {namespacesOf} from '../../core/model/queries.js'
import {cellKey} from '../../core/planout/analysis/cells.js'
import {allocate} from '../../core/runtimes/allocation.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {lower} from '../../core/runtimes/scripts.js'
import {hashesByName} from '../../project/identity/hashes.js'
import type {Tally} from '../store/store.js'

const MOST_PATHS = 1000

export const isChecksum = (label: string): boolean => /^[\da-f]{8}$/.test(label)

/** A member with the segments that it was given, which its `remove` took away. */
function asAdded(member: Member, namespace: Namespace): Member {
  const {history, runtime} = namespace
  const added = history.findLastIndex(({kind, name}) => kind === 'add' && name === member.shortName)
  const held = allocate(namespace, history.slice(0, added + 1), RUNTIMES[runtime], () => {})
  return {...member, segments: held.get(history[added]!) ?? member.segments}
}

/** One that is archived or removed has the label that it had while it ran. */
export function currentLabel({name}: Experiment, project: Project): string | undefined {
  const labelIn = (where: Project): string | undefined => hashesByName(where, 'experiment').get(name)?.label
  const retired = namespacesOf(project).map((namespace) => ({
    ...namespace,
    members: namespace.retired.filter((member) => member.name === name).map((member) => asAdded(member, namespace)),
  }))
  return labelIn(project) ?? labelIn({...project, experiments: [...project.archived, ...retired]})
}

interface Path {
  assigned: string[]
  returned: boolean
}

function follow(node: ScriptNode, paths: Path[]): Path[] {
  const open = paths.filter(({returned}) => !returned)
  if (paths.length > MOST_PATHS || open.length === 0) return paths
  const closed = paths.filter(({returned}) => returned)
  if (node.kind === 'seq') return node.body.reduce((before, statement) => follow(statement, before), paths)
  if (node.kind === 'return') return paths.map(({assigned}) => ({assigned, returned: true}))
  if (node.kind === 'set')
    return [...closed, ...open.map((path) => ({...path, assigned: [...path.assigned, node.name]}))]
  if (node.kind !== 'cond') return paths
  const last = node.branches.at(-1)?.test
  const hasElse = (last?.kind === 'value' || last?.kind === 'literal') && Boolean(last.value)
  return [...closed, ...node.branches.flatMap(({then}) => follow(then, open)), ...(hasElse ? [] : open)]
}

/** The params that are assigned on each way through the script. Undefined if there are too many ways to list. */
function pathsOf(experiment: Experiment, project: Project): string[][] | undefined {
  if (experiment.design.kind !== 'script') return [[]]
  const paths = follow(lower(experiment, project.operators).script, [{assigned: [], returned: false}])
  return paths.length > MOST_PATHS ? undefined : paths.map(({assigned}) => assigned)
}

export function logsSeveralChecksums(experiment: Experiment, project: Project): boolean {
  return pathsOf(experiment, project)?.length !== 1
}

/** Whether there are more checksums, in all or in one cell, than the script has paths to give them. */
function outnumberPaths(
  checksums: string[],
  tally: Tally,
  experiment: Experiment,
  arms: Arms,
  project: Project,
): boolean {
  const paths = pathsOf(experiment, project)
  if (!paths) return false
  const logged = (tally.labelled ?? []).filter(({label}) => isChecksum(label))
  const crowded = [...groupBy(logged, ({variant}) => cellKey(variant))].some(([cell, rows]) => {
    const {share, drawn = []} = arms.find(cell) ?? {}
    // A cell has a fixed share only if the draws decide every branch, and then it has one path.
    const ways = share === undefined ? paths.filter((path) => drawn.every(([param]) => path.includes(param))).length : 1
    return new Set(rows.map(({label}) => label)).size > Math.max(ways, 1)
  })
  return crowded || checksums.length > paths.length
}

/** Whether the labels on an experiment's events show that it was edited while it ran. */
export function showsEdit(
  labels: string[],
  tally: Tally,
  experiment: Experiment,
  arms: Arms,
  project: Project,
): boolean {
  if (labels.length < 2) return false
  const current = currentLabel(experiment, project)
  if (labels.some((label) => !isChecksum(label) && label !== current)) return true
  // None are known for a script held as source, since the order of its compiled keys is not.
  const [checksums, known] = [labels.filter(isChecksum), experiment.checksums ?? []]
  const unknown = checksums.filter((checksum) => !known.includes(checksum))
  if (unknown.length < checksums.length) return unknown.length > 0
  return outnumberPaths(checksums, tally, experiment, arms, project)
}
