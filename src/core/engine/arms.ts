import {UserError} from '../base/errors.js'
import {isMap, type JsonMap, own, sameJson} from '../base/json-value.js'
import {suggest} from '../base/suggest.js'
import {quote} from '../base/words.js'
import type {Experiment, Project} from '../model/project.js'
import {controlVariant} from '../model/queries.js'
import {type Cell, cellKey, cellName, listCells} from '../planout/analysis/cells.js'
import {operatorTable} from '../planout/operators.js'
import {RUNTIMES} from '../runtimes/index.js'
import {hashedString, lower} from '../runtimes/scripts.js'

/** A variant, or a cell of a factorial or a script. */
export interface Arm extends Cell {
  name: string
}

export interface Arms {
  /** Empty if a script's cells cannot be listed. */
  all: Arm[]
  control: Arm | undefined
  winner: Arm | undefined
  /** Also finds a cell whose factors are named in another order. */
  find(name: string): Arm | undefined
}

function holds({params, drawn}: Cell, wanted: JsonMap): boolean {
  return Object.entries(wanted).every(([key, value]) => {
    const has = own(params, key) ?? new Map(drawn).get(key)
    return has === undefined || sameJson(has, value)
  })
}

function cellsOf(experiment: Experiment, project: Project): Arm[] {
  const {design, runtime} = experiment
  if (design.kind === 'variants') {
    const total = design.variants.reduce((sum, {weight = 1}) => sum + weight, 0)
    return design.variants.map(({name, params, weight = 1}) => ({
      name,
      params,
      share: weight / total,
      drawn: [],
      varying: [],
    }))
  }
  const {script, facts} = lower(experiment, project.operators)
  const cells = listCells(script, facts, operatorTable(project.operators), RUNTIMES[runtime].draws) ?? []
  // Two params that hash one string move together, so their odds do not multiply.
  const strings = new Set(facts.draws.map((draw, i) => hashedString(draw, experiment) ?? i))
  const params = new Set(facts.draws.map((draw, i) => `${draw.variable} ${hashedString(draw, experiment) ?? i}`))
  return cells.map((cell) => ({
    ...cell,
    name: cellName(cell.drawn),
    share: strings.size === params.size ? cell.share : undefined,
  }))
}

/** The arms of an experiment as it is configured, for reports, dummy data and `winner`. */
export function armsOf(experiment: Experiment, project: Project): Arms {
  const {design} = experiment
  const all = cellsOf(experiment, project)
  const byName = new Map(all.map((arm) => [arm.name, arm]))
  const byParts = new Map(design.kind === 'variants' ? [] : all.map((arm) => [cellKey(arm.name), arm]))
  const named = (arm: Experiment['winner']): Arm | undefined => {
    const wanted = arm?.value
    return isMap(wanted) ? all.find((cell) => holds(cell, wanted)) : byName.get(wanted as string)
  }
  return {
    all,
    control:
      design.kind === 'variants'
        ? byName.get(controlVariant(experiment, design.variants).name)
        : (named(experiment.control) ?? all[0]),
    winner: named(experiment.winner),
    find: (name) => byName.get(name) ?? byParts.get(cellKey(name)),
  }
}

export function requireArm(arms: Arms, name: string, experiment: Experiment): Arm {
  const arm = arms.find(name)
  if (arm) return arm
  throw new UserError(
    `${quote(experiment.name)} has no variant ${quote(name)}.`,
    suggest(
      name,
      arms.all.map((each) => each.name),
    ),
  )
}
