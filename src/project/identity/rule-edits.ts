// A rule's hash covers the rules above it, so one edit changes many hashes. This finds the edits.
import type {Project} from '../../core/model/project.js'
import {hashesInPlaceOf, type RuleRecord} from './hashes.js'
import {unitChanges} from './units.js'

type Rules = ReadonlyMap<string, RuleRecord>

export interface RuleEdit {
  name: string
  /** `unclear` is an edit or a move that the earlier records cannot tell apart. */
  kind: 'edited' | 'inserted' | 'deleted' | 'moved' | 'unit' | 'unclear'
  /** The rules of both sides that it can pre-empt, directly or not, in their order. */
  below: string[]
}

/** Gives the rules that lie below any of some rules. */
function descent(rules: Rules): (names: string[]) => Set<string> {
  const next = new Map<string | null, Set<string>>()
  for (const [name, {after = {}}] of rules)
    for (const above of Object.values(after)) next.set(above, (next.get(above) ?? new Set<string>()).add(name))
  return (names) => {
    const found = new Set(names.flatMap((name) => [...(next.get(name) ?? [])]))
    for (const name of found) for (const lower of next.get(name) ?? []) found.add(lower)
    return found
  }
}

/** For each control, the rules that set it, in order. */
function setters(rules: Rules): Map<string, string[]> {
  const links = new Map<string, Map<string | null, string>>()
  for (const [name, {after = {}}] of rules)
    for (const [control, above] of Object.entries(after))
      links.set(control, (links.get(control) ?? new Map<string | null, string>()).set(above, name))
  return new Map(
    [...links].map(([control, next]) => {
      const chain: string[] = []
      for (let name = next.get(null); name !== undefined; name = next.get(name)) chain.push(name)
      return [control, chain]
    }),
  )
}

/** Takes out the rule that has travelled furthest, until the rest are in their old order. */
function movedRules(before: Rules, after: Rules, unedited: string[]): Set<string> {
  const [old, current] = [setters(before), setters(after)]
  const [staying, moved] = [new Set(unedited), new Set<string>()]
  for (;;) {
    const distances = new Map<string, number>()
    for (const [control, chain] of current) {
      const was = new Map((old.get(control) ?? []).filter((name) => staying.has(name)).map((name, i) => [name, i]))
      for (const [i, name] of chain.filter((each) => was.has(each)).entries())
        if (was.get(name) !== i) distances.set(name, (distances.get(name) ?? 0) + Math.abs(was.get(name)! - i))
    }
    if (distances.size === 0) return moved
    const [furthest] = [...distances].reduce((a, b) => (b[1] > a[1] ? b : a))
    staying.delete(furthest)
    moved.add(furthest)
  }
}

/** The rules that only one side has, less those that merely have another ID on the other. */
function onlyIn(rules: Rules, others: Rules): string[] {
  const marks = new Set([...others].flatMap(([name, {hash, own}]) => (rules.has(name) ? [] : [hash, own ?? hash])))
  const namesake = ({hash, own}: RuleRecord): boolean => marks.has(hash) || marks.has(own ?? hash)
  return [...rules].flatMap(([name, rule]) => (others.has(name) || namesake(rule) ? [] : [name]))
}

function sharesControl(rules: Rules, a: string, b: string): boolean {
  return Object.keys(rules.get(a)!.after ?? {}).some((control) => Object.hasOwn(rules.get(b)!.after ?? {}, control))
}

/** The rule that has moved down from the named one's place, which shows in getting its old hash back there. */
function sunkFrom(name: string, before: Rules, after: Rules, project: Project): string | undefined {
  return [...hashesInPlaceOf(name, project)].find(
    ([other, hash]) => before.get(other)?.hash === hash && sharesControl(after, name, other),
  )?.[0]
}

/** Every rule whose hash differs is one of the edits, or lies below one. `after` describes `project`. */
export function ruleEdits(before: Rules, after: Rules, project: Project): RuleEdit[] {
  const kept = project.rules.map(({name}) => name).filter((name) => before.has(name))
  const changed = kept.filter((name) => before.get(name)!.hash !== after.get(name)!.hash)
  const [oldBelow, newBelow] = [descent(before), descent(after)]
  const edits: RuleEdit[] = []
  const explained = new Set<string>()
  const add = (name: string, kind: RuleEdit['kind'], also: string[] = []): void => {
    const reached = new Set([...also, ...oldBelow([name]), ...newBelow([name, ...also])])
    const below = kept.filter((other) => other !== name && reached.has(other))
    edits.push({name, kind, below})
    if (kind !== 'unit') for (const each of [name, ...below]) explained.add(each)
  }

  const edited = new Set(changed.filter((name) => ![undefined, after.get(name)!.own].includes(before.get(name)!.own)))
  const moved = movedRules(
    before,
    after,
    kept.filter((name) => !edited.has(name)),
  )
  for (const name of kept) {
    if (edited.has(name)) add(name, 'edited')
    else if (moved.has(name)) add(name, 'moved')
    else if (unitChanges(before.get(name)!, after.get(name)!).length > 0) add(name, 'unit')
  }
  for (const name of onlyIn(after, before)) add(name, 'inserted')
  // Where the records do not say what a deleted rule stood above, it is taken for the cause of all the rest.
  const rest = changed.filter((name) => !explained.has(name))
  for (const name of onlyIn(before, after)) add(name, 'deleted', before.get(name)!.after ? [] : rest)
  for (const name of changed) {
    if (explained.has(name)) continue
    const sunk = sunkFrom(name, before, after, project)
    if (sunk === undefined) add(name, 'unclear')
    else
      add(
        sunk,
        'moved',
        kept.slice(kept.indexOf(name), kept.indexOf(sunk)).filter((other) => sharesControl(after, sunk, other)),
      )
  }
  return edits
}
