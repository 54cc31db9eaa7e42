// Walks a condition once: reports its mistakes, notes what it reads, and gives its form with saved groups resolved.
import {canonicalJson, compareText, isMap, type Json, own} from '../../../../core/base/json-value.js'
import {LIMITS} from '../../../../core/base/limits.js'
import type {Code} from '../../../../core/base/problem.js'
import {suggest} from '../../../../core/base/suggest.js'
import {quote} from '../../../../core/base/words.js'
import {COMPARISONS, isPattern} from '../../../../core/flags/growthbook/comparisons.js'
import {isOperators, testsItems} from '../../../../core/flags/growthbook/conditions.js'
import {membersOf, REMOTE_GROUPS, resolveGroup} from '../../../../core/flags/growthbook/saved-groups.js'
import {entriesOf, type Entry, field, itemsOf, type Located, textOf, toJson} from '../../../source/located.js'
import type {FeatureReading} from './reading.js'
import {aroundComparison, aroundEqual, aroundMembers, nested} from './samples.js'
import {refuse} from './shapes.js'

/** Told the values worth trying at a path. */
export type Note = (path: string, values: Json[]) => void
type NoteValues = (values: Json[]) => void

interface Walk {
  reading: FeatureReading
  within: string[]
  /** Saved groups that name each other can multiply without end. */
  budget: {groups: number}
}

const LIST_OPERATORS = ['$in', '$ini', '$nin', '$nini', '$all', '$alli']
const OPERATORS = [
  ...Object.keys(COMPARISONS),
  '$not',
  '$size',
  '$elemMatch',
  '$all',
  '$alli',
  '$inGroup',
  '$notInGroup',
]

function mistake(code: Code, {at}: Pick<Located, 'at'>, {reading}: Walk, message: string, hint?: string): void {
  reading.report({code, at, message, hint, tolerated: true})
}

function checkGroup(id: Located, effect: string, walk: Walk): void {
  const {savedGroups} = walk.reading.payload
  const name = textOf(id) ?? JSON.stringify(toJson(id))
  if (own(savedGroups, name) !== undefined) return
  const hint = suggest(name, Object.keys(savedGroups), 'Save the whole payload, with its "savedGroups".')
  mistake('unknown-name', id, walk, `There is no saved group ${quote(name)}, so this matches ${effect}.`, hint)
}

function checkPattern(node: Located, ignoreCase: boolean, walk: Walk): void {
  const pattern = toJson(node)
  if (!isPattern(pattern)) {
    mistake('schema', node, walk, 'This is not a JavaScript regular expression, so it matches nobody.')
  } else if (!walk.reading.payload.libraries.regex(pattern, ignoreCase)) {
    const message = `The regular expression ${quote(pattern)} is not reproduced, since it cannot be run in linear time. Users who are tested with it get the reason "error" here, though GrowthBook has an answer for them.`
    mistake('not-portable', node, walk, message, 'Write it without lookarounds and backreferences.')
    walk.reading.caveats.add(message)
  }
}

/** The order of a group's members means nothing. */
function membersForm(members: Json[]): Json {
  return [...new Set(members.map(canonicalJson))].sort(compareText)
}

function operatorForm({key, keyAt, value: node}: Entry, note: NoteValues, walk: Walk): Json {
  const argument = toJson(node)
  if (LIST_OPERATORS.includes(key) && node.kind !== 'list') {
    mistake('type-mismatch', node, walk, `${quote(key)} needs a list, so this matches nobody.`)
    return argument
  }
  switch (key) {
    case '$not':
      return valueForm(node, note, walk)
    case '$size': {
      const listOf = (size: Json): Json[] =>
        typeof size === 'number' && size >= 0 && size <= 1000 ? [Array<Json>(Math.floor(size)).fill('item')] : []
      return valueForm(node, (sizes) => note(sizes.flatMap(listOf)), walk)
    }
    case '$elemMatch': {
      const asItems: NoteValues = (items) => note(items.map((item) => [item]))
      if (argument !== null && testsItems(argument)) return valueForm(node, asItems, walk)
      return clausesForm(node, (path, values) => asItems(values.map((value) => nested(path, value))), walk)
    }
    case '$all':
    case '$alli': {
      const items: Json[] = []
      const form = itemsOf(node).map((item) => valueForm(item, (values) => items.push(...values), walk))
      note([items, []])
      return form
    }
    case '$inGroup':
    case '$notInGroup': {
      checkGroup(node, key === '$inGroup' ? 'nobody' : 'everyone', walk)
      const members = membersOf(walk.reading.payload.savedGroups, argument)
      if (!members) mistake('type-mismatch', node, walk, 'This saved group is not a list, so this matches nobody.')
      note(aroundMembers(members || []))
      return members && membersForm(members)
    }
  }
  if (key === '$regex' || key === '$regexi') checkPattern(node, key === '$regexi', walk)
  if (OPERATORS.includes(key)) {
    note(aroundComparison(key, argument))
  } else {
    const message = `GrowthBook has no operator ${quote(key)} for a value, so this matches nobody.`
    mistake('unknown-name', {at: keyAt}, walk, message, suggest(key, OPERATORS))
  }
  return argument
}

function valueForm(node: Located, note: NoteValues, walk: Walk): Json {
  const wanted = toJson(node)
  if (isOperators(wanted))
    return Object.fromEntries(entriesOf(node).map((entry) => [entry.key, operatorForm(entry, note, walk)]))
  note(aroundEqual(wanted))
  // The SDK compares lists and maps as text, so the order of their keys counts.
  return node.kind === 'scalar' ? wanted : {text: JSON.stringify(wanted)}
}

function groupForm(node: Located, note: Note, walk: Walk): Json {
  const {payload, report} = walk.reading
  const id = field(node, 'id')
  if (id) checkGroup(id, 'nobody', walk)
  else mistake('schema', node, walk, '"$savedGroup" needs a map with an "id", so this matches nobody.')
  const group = resolveGroup(payload.savedGroups, toJson(node), walk.within)
  switch (group.kind) {
    case 'list':
      note(group.path, aroundMembers(group.members))
      return {path: group.path, members: membersForm(group.members)}
    case 'remote':
      note(REMOTE_GROUPS, [[group.id], []])
      walk.reading.caveats.add(
        `The members of a remote saved group are outside the file. Give them as ${REMOTE_GROUPS}.`,
      )
      return {remote: group.id}
    case 'constant':
      return group.verdict
    case 'condition': {
      const left = --walk.budget.groups
      if (left === -1)
        refuse(node, `This condition uses over ${LIMITS.nesting} saved groups, which is the limit.`, report)
      const condition = field(field(payload.groupsNode, group.id), 'condition')!
      return left < 0 ? null : {condition: clausesForm(condition, note, {...walk, within: [...walk.within, group.id]})}
    }
  }
}

function clauseForm({key, keyAt, value}: Entry, note: Note, walk: Walk): Json {
  if (key === '$not') return clausesForm(value, note, walk)
  if (key === '$savedGroup') return groupForm(value, note, walk)
  if (key === '$or' || key === '$nor' || key === '$and') {
    if (value.kind === 'list') return value.items.map((item) => clausesForm(item, note, walk))
    mistake('schema', value, walk, `${quote(key)} needs a list of conditions. GrowthBook tests nothing in this.`)
    return toJson(value)
  }
  if (OPERATORS.includes(key))
    mistake('unknown-name', {at: keyAt}, walk, `${quote(key)} stands where GrowthBook expects an attribute's name.`)
  return valueForm(value, (values) => note(key, values), walk)
}

function clausesForm(node: Located, note: Note, walk: Walk): Json {
  const condition = toJson(node)
  if (isMap(condition))
    return Object.fromEntries(entriesOf(node).map((entry) => [entry.key, clauseForm(entry, note, walk)]))
  mistake('schema', node, walk, 'A condition must be a map. GrowthBook tests no attribute in this.')
  return condition
}

export function readCondition(node: Located, note: Note, reading: FeatureReading): Json {
  return clausesForm(node, note, {reading, within: [], budget: {groups: LIMITS.nesting}})
}
