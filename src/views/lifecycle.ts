import type {Addition} from '../authoring/addition.js'
import type {Transition} from '../authoring/steps/lifecycle.js'
import type {ListedExperiment} from '../authoring/listing.js'
import {showValue} from '../core/base/json-value.js'
import {formatPercent, forShell, listOf} from '../core/base/words.js'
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
  return `Wrote a ${runtime} project, and schemas for your editor:\n${indented(own)}\nNext:\n${indented(steps)}\nNo production system yet? This writes a module that assigns users in your app:\n${indented(['experiment gen-sdk flags'])}`
}

export function additionView({experiment, file, status, segments, lock_updated}: Addition): string {
  const name = forShell(experiment)
  const wrote = `Wrote ${experiment} to ${file}${lock_updated ? ' and experiment.lock' : ''}`
  const held = segments && `${segments.count} of ${segments.of} segments`
  if (status === 'live')
    return paragraph(`${wrote}. A choices namespace has no drafts, so it is live for every user in its ${held}.`)
  return (
    paragraph(
      `${wrote}, as a draft that enrols nobody${held ? ` and reserves ${held}` : ''}. Fill in its design, then:`,
    ) + indented([`experiment simulate --only ${name}`, `experiment start ${name}`])
  )
}

const share = (value: number): string => `${Number((value * 100).toPrecision(6))}%`

function reachOf({status, reach: {before, after, when}}: Transition): string {
  const users = when === null ? 'all users' : `the users inside ${when}`
  if (status === 'archived') return 'No user gets anything from it any more. Its results can still be reported on.'
  if (status === 'completed') return `The winner goes to ${after < 1 ? `${share(after)} of ` : ''}${users}.`
  if (status === 'paused')
    return before > 0
      ? `It had enrolled ${share(before)} of ${users}. They get what a draft gives until "start" gives them their variants back.`
      : 'It enrols nobody until "start" resumes it.'
  if (before === 0) return `It enrols ${share(after)} of ${users}.`
  const effect = after < before ? `${share(before - after)} leave it` : `${share(after - before)} enter it`
  return `It enrols ${share(after)} of ${users}: ${effect}, and nobody changes variant.`
}

/** How it stands and whom that reaches, then what was edited. */
export function transitionSentences(transition: Transition): string[] {
  const {experiment, environment, status, traffic, winner, file, changed, lock_updated, pinned} = transition
  const running = status === 'live' || status === 'paused'
  const state = [
    status,
    running && traffic < 100 ? ` at ${traffic}% traffic` : '',
    environment === undefined ? '' : ` in ${environment}`,
    winner === undefined ? '' : `, and its winner is ${showValue(winner)}`,
  ].join('')
  if (!changed) return [`${experiment} is already ${state}.`]
  const kept = pinned.length > 0 ? ` Nothing changes in ${listOf(pinned)}.` : ''
  return [
    `${experiment} is now ${state}. ${reachOf(transition)}`,
    `Edited ${file}${lock_updated ? ' and experiment.lock' : ''}.${kept}`,
  ]
}

export function transitionView(transition: Transition): string {
  return transitionSentences(transition)
    .map((text) => paragraph(text))
    .join('')
}

export function listView(experiments: ListedExperiment[]): string {
  if (experiments.length === 0) return 'There are no experiments. Add one with "experiment new NAME".\n'
  const rows = experiments.map(({name, status, runtime, traffic, when, label}) => [
    name,
    status,
    runtime,
    formatPercent(traffic, Number.isInteger(Math.round(traffic * 1e6) / 1e4) ? 0 : 1) + (when ? '*' : ' '),
    label ?? '',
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
