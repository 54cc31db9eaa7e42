import {type JsonMap, own} from '../../../../core/base/json-value.js'
import type {Problem} from '../../../../core/base/problem.js'
import {placeOf} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import {EXPERIMENT_SALT} from '../../../../core/planout/analysis/script-facts.js'
import {toJsonValue} from '../../../../core/planout/values.js'
import type {Assignment} from '../../paths/path.js'
import type {Ending, Paths} from '../../paths/paths.js'
import {isListed, onlyValue} from '../../paths/possible.js'
import {namesBaseline} from '../names.js'
import {statementsOf} from '../scripts/reading.js'
import {isRespelling} from '../spelling.js'
import type {Advisor} from '../study.js'
import {namesRead} from './context.js'
import {isOff} from './param-mismatch.js'
import {type Given, mismatch, missedDefault, mixedTypes} from './param-types.js'

interface Script {
  nodes: ScriptNode[]
  assignments: Assignment[]
  read: Set<string>
  paths: Paths
  /** Those that enrol. */
  endings: Ending[]
  defaults: JsonMap
}

function givenFor(name: string, {endings, defaults}: Script): Given[] {
  const given = endings.flatMap(({variables}) => {
    const held = variables.get(name)
    if (!held || !isListed(held.values) || held.setBy.length > 1) return []
    const isCoin = held.term.kind === 'draw' && held.term.node.op === 'bernoulliTrial'
    return held.values.listed.map((value) => ({value: toJsonValue(value), at: held.setBy[0]!.at, isCoin}))
  })
  // A coin is PlanOut's way to draw a boolean.
  const isFlag = [own(defaults, name), ...given.map(({value}) => value)].some((value) => typeof value === 'boolean')
  return given.map(({value, at, isCoin}) => ({at, value: isCoin && isFlag ? value === 1 : value}))
}

/** The variable that this one, which nothing reads, was probably meant to be. */
function meantBy(name: string, script: Script): string | undefined {
  const {nodes, assignments, read, defaults} = script
  if (read.has(name) || Object.hasOwn(defaults, name)) return undefined
  const first = assignments.findIndex((each) => each.name === name)
  const uses = (wanted: string): number => assignments.filter((each) => each.name === wanted).length
  const sets = (body: ScriptNode[], wanted: string): boolean =>
    body.some((each) => each.kind === 'set' && each.name === wanted)
  const typeOf = (wanted: string): string => typeof givenFor(wanted, script)[0]?.value
  return assignments.find(
    ({name: other}, i) =>
      isRespelling(name, other) &&
      (read.has(other) || uses(other) > uses(name) || (uses(other) === uses(name) && i < first)) &&
      typeOf(name) === typeOf(other) &&
      !nodes.some((node) => node.kind === 'seq' && sets(node.body, name) && sets(node.body, other)),
  )?.name
}

/** Where the arms of a draw each have a branch, one of them leaves out a fixed param that another sets. */
function forgotten(
  node: ScriptNode & {kind: 'cond'},
  names: string[],
  {paths, endings, assignments}: Script,
): Problem[] {
  const sources = node.branches.map(({test}) => paths.sourcesAt(test))
  if (sources.some(({inputs}) => inputs.length > 0) || sources[0]?.draws.length !== 1) return []
  const branches = node.branches.map(({then}) => statementsOf(then).filter((each) => each.kind === 'set'))
  const isBare = (set: Assignment): boolean => {
    const value = onlyValue(paths.valuesAt(set.value))
    return value !== undefined && isOff(toJsonValue(value))
  }
  return names.flatMap((name) => {
    const having = branches.filter((sets) => sets.some((set) => set.name === name))
    const source = having[0]?.find((set) => set.name === name)
    if (!source || (having.length === 1 && onlyValue(paths.valuesAt(source.value)) === undefined)) return []
    const without = endings.filter(({variables}) => !variables.has(name))
    const lacking = branches.find(
      (sets) =>
        sets.some((set) => having[0]!.some((other) => other.name === set.name)) &&
        !sets.some((set) => isBare(set) || isRespelling(set.name, name)) &&
        without.some(({variables}) => sets.some((set) => variables.get(set.name)?.setBy.includes(set))),
    )
    const hint = `Set ${quote(name)} in every arm, or give it a default before the "if".`
    if (lacking) {
      const isSetElsewhere = assignments.some((set) => set.name === name && !having.flat().includes(set))
      const message = `${isSetElsewhere ? 'Some users' : 'Users'} in this branch get no ${quote(name)}, which is set at ${placeOf(source.at)}.`
      return [mismatch(lacking[0]!.at, message, hint)]
    }
    if (having.length < Math.max(2, branches.length)) return []
    // An arm with no branch at all. For the control, that leaves the app as it is.
    const draw = sources[0]!.draws[0]!
    const armsAt = (among: Ending[]): unknown[] =>
      among.flatMap(({variables}) =>
        [...variables.values()].flatMap(({term, values}) =>
          term.kind === 'draw' && term.node === draw ? values.listed : [],
        ),
      )
    const served = armsAt(endings.filter(({variables}) => variables.has(name)))
    const arm = paths
      .valuesAt(draw)
      .listed.slice(1)
      .find((each) => armsAt(without).includes(each) && !served.includes(each))
    if (typeof arm !== 'string' || namesBaseline(arm) || /hold/i.test(arm)) return []
    // A branch that nobody takes has its own finding.
    if (!branches.flat().every((set) => paths.reaches(set))) return []
    return [mismatch(node.at, `No branch is for users who draw ${quote(arm)}, so they get no ${quote(name)}.`, hint)]
  })
}

/** Every arm of a script gives an app the same params, of the same types. */
export const branchParams: Advisor = (study) => {
  const {experiment, nodes, facts, assignments, defaults, follow} = study
  if (experiment.status === 'completed') return []
  const paths = follow()
  const read = namesRead(study)
  const endings = paths.enrolling
  const script: Script = {nodes, assignments, read, paths, endings, defaults}
  const names = facts.variables.filter((name) => name !== EXPERIMENT_SALT)
  const checked = names.map((name) => {
    const {at} = assignments.find((each) => each.name === name)!
    const meant = meantBy(name, script)
    if (meant !== undefined) {
      const message = `This sets ${quote(name)}, but elsewhere the script sets ${quote(meant)}. An app that reads ${quote(meant)} misses this value.`
      return {name, problems: [mismatch(at, message, `Did you mean ${quote(meant)}?`)]}
    }
    const missed = read.has(name) ? [] : missedDefault(name, at, names, defaults)
    // Types that differ by something other than the arm spoil no comparison.
    const isTested = endings.some(({variables}) => variables.get(name)?.dependsOn.draws.length)
    const given = isTested || Object.hasOwn(defaults, name) ? givenFor(name, script) : []
    return {name, problems: [...missed, ...mixedTypes(name, given, own(defaults, name))]}
  })
  const needed = checked
    .filter(({name, problems}) => problems.length === 0 && !read.has(name) && !Object.hasOwn(defaults, name))
    .map(({name}) => name)
  return [
    ...checked.flatMap(({problems}) => problems),
    ...nodes.flatMap((node) => (node.kind === 'cond' ? forgotten(node, needed, script).slice(0, 1) : [])),
  ]
}
