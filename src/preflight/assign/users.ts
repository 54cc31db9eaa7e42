import {UserError} from '../../core/base/errors.js'
import {parseId, type Supplied} from '../../core/base/written.js'
import type {Assigner, Assignment} from '../../core/engine/assign.js'
import type {Project} from '../../core/model/project.js'
import {disk} from '../../project/disk/files.js'
import {readUsers, typedUser} from '../../project/tables/users.js'
import {assignerFor} from './assigner.js'
import {type ExplainedAssignment, Explainer} from './explain.js'
import {readOverrides} from './overrides.js'

export interface AssignOptions {
  /** Values that replace params, inputs and controls of the same name. */
  overrides?: Readonly<Record<string, Supplied>> | undefined
  /** Adds `explain`: each rule's fate, and each draw's hashed string. */
  explain?: boolean | undefined
  /** The clock that flags read, in milliseconds since 1970. By default the project's, or else the real one. */
  now?: number | undefined
}

export type MaybeExplained = Assignment & Partial<ExplainedAssignment>

const FILE_BLOCK = 256
const plainAssigners = new WeakMap<Project, {assigner: Assigner; now: number | undefined}>()

/** In whole seconds, as flags read it, so that calls within one second share a compiled project. */
function clockOf({flags, now}: Project): number | undefined {
  return now ?? (flags && 1000 * Math.floor(Date.now() / 1000))
}

function runner(
  project: Project,
  {overrides: given = {}, explain, now = clockOf(project)}: AssignOptions,
  capacity = 1,
): {assigner: Assigner; explainer?: Explainer} {
  const overrides = readOverrides(project, given)
  if (explain) {
    const explainer = new Explainer(project, {overrides, now})
    return {assigner: explainer.assigner, explainer}
  }
  if (overrides.size > 0 || capacity > 1) return {assigner: assignerFor(project, {overrides, now}, capacity)}
  let plain = plainAssigners.get(project)
  if (!plain || plain.now !== now) plainAssigners.set(project, (plain = {assigner: assignerFor(project, {now}), now}))
  return plain
}

/** What one user gets. The project is compiled on the first call, and reused by later ones that have no options. */
export function assign(
  project: Project,
  user: string,
  context: Readonly<Record<string, Supplied | undefined>> = {},
  options: AssignOptions = {},
): MaybeExplained {
  const {assigner, explainer} = runner(project, options)
  const subject = {id: parseId(user), context: assigner.contexts.read(context)}
  return explainer ? explainer.explain(subject) : assigner.assign(subject)
}

/** Streams the assignments of the users in a file, in order. `context` lies over the file's columns. */
export async function* assignFile(
  project: Project,
  file: string,
  context: Readonly<Record<string, Supplied>>,
  options: AssignOptions & {onSupplied(names: string[]): void},
): AsyncGenerator<MaybeExplained[]> {
  const {assigner, explainer} = runner(project, options, FILE_BLOCK)
  const shared = assigner.contexts.read(context)
  const name = disk.display(file)
  let empty = true
  for await (const records of readUsers(file, assigner.contexts.idNames)) {
    if (empty && records[0]) options.onSupplied(assigner.contexts.bind(records[0].columns).map(([name]) => name))
    empty &&= records.length === 0
    for (let first = 0; first < records.length; first += FILE_BLOCK) {
      const users = records
        .slice(first, first + FILE_BLOCK)
        .map((record) => typedUser(assigner.contexts, name, record, shared))
      yield explainer ? users.map((user) => explainer.explain(user)) : assigner.assignAll(users)
    }
  }
  if (empty) throw new UserError(`${name} holds no users.`)
}
