import {isMap, type Json, type JsonMap, own} from '../../base/json-value.js'

/** Where the SDK looks for the groups that a server has found the user in. */
export const REMOTE_GROUPS = '__gb_remoteGroupIds'

/** The members, for `$inGroup`. A group that is no list matches nobody (false), or is not understood (null). */
export function membersOf(groups: JsonMap, id: Json): Json[] | false | null {
  const group = own(groups, typeof id === 'string' ? id : JSON.stringify(id))
  if (group === undefined) return []
  if (Array.isArray(group)) return group
  if (!isMap(group) || group.type === 'condition') return false
  if (group.type !== 'list') return null
  return Array.isArray(group.values) && group.values
}

export type Reference =
  | {kind: 'list'; path: string; members: Json[]}
  | {kind: 'condition'; id: string; condition: Json}
  | {kind: 'remote'; id: string}
  | {kind: 'constant'; verdict: false | null}

const NOBODY: Reference = {kind: 'constant', verdict: false}

/** What a `$savedGroup` stands for. `within` names the groups whose conditions led here. */
export function resolveGroup(groups: JsonMap, reference: Json, within: string[]): Reference {
  if (!isMap(reference)) return NOBODY
  const {id, attributeKey} = reference
  if (typeof id !== 'string' || within.includes(id)) return NOBODY
  const group = own(groups, id)
  if (!isMap(group) || (attributeKey !== undefined && typeof attributeKey !== 'string')) return NOBODY
  const path = attributeKey ?? group.attributeKey
  const {type, values, condition} = group
  if (type === 'list')
    return typeof path === 'string' && Array.isArray(values) ? {kind: 'list', path, members: values} : NOBODY
  if (type === 'remote') return path === group.attributeKey ? {kind: 'remote', id} : NOBODY
  if (type === 'condition')
    return condition && typeof condition === 'object' ? {kind: 'condition', id, condition} : NOBODY
  return {kind: 'constant', verdict: null}
}
