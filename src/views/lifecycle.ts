import type {Transition} from '../authoring/lifecycle.js'
import type {ListedExperiment} from '../authoring/listing.js'
import {showValue} from '../core/base/json-value.js'
import {formatPercent, forShell} from '../core/base/words.js'
import {style} from './layout/style.js'
import {table} from './layout/table.js'
import {paragraph} from './layout/text.js'

const indented = (lines: string[]): string => lines.map((line) => `  ${line}\n`).join('')

export function initView(dir: string, runtime: string, files: string[]): string {
  const own = files.filter((file) => !file.endsWith('.schema.json'))
  const steps = [
    ...(dir === '.' ? [] : [`cd ${forShell(dir)}`]),
    'experiment lint',
    'experiment simulate --users 100000',
    'experiment hash --write',
    'experiment new NAME',
  ]
  return `Wrote a ${runtime} project, and schemas for your editor:\n${indented(own)}\nNext:\n${indented(steps)}`
}

export function draftView({experiment, file}: {experiment: string; file: string}): string {
  const name = forShell(experiment)
  return (
    paragraph(`Wrote ${file}, as a draft. Give its variants their params, then:`) +
    indented([`experiment simulate --only ${name}`, `experiment start ${name}`])
  )
}

export function transitionView({experiment, status, winner, file, changed, lock_updated}: Transition): string {
  const state = winner === undefined ? status : `${status}, and its winner is ${showValue(winner)}`
  return paragraph(
    changed
      ? `${experiment} is now ${state}. Edited ${file}${lock_updated ? ' and experiment.lock' : ''}.`
      : `${experiment} is already ${state}.`,
  )
}

export function listView(experiments: ListedExperiment[]): string {
  if (experiments.length === 0) return 'There are no experiments. Add one with "experiment new NAME".\n'
  const rows = experiments.map(({name, status, runtime, traffic, when, label}) => [
    name,
    status,
    runtime,
    formatPercent(traffic, Number.isInteger(Math.round(traffic * 1e6) / 1e4) ? 0 : 1) + (when ? '*' : ' '),
    label,
  ])
  const footnote = experiments.some(({when}) => when) ? style.dim('* of the users inside its "when"\n') : ''
  return (
    table(rows, {
      header: ['Experiment', 'Status', 'Runtime', 'Traffic ', 'Label'],
      align: 'lllrl',
      indent: 0,
      paintHeader: style.bold,
    }) + footnote
  )
}
