import * as Args from '@oclif/core/args'
import * as Flags from '@oclif/core/flags'
import type * as Interfaces from '@oclif/core/interfaces'
import {UserError} from '../core/base/errors.js'
import {parseEventTime} from '../core/base/time.js'
import {quote} from '../core/base/words.js'
import {parseNumber, Written} from '../core/base/written.js'
import type {PopulationOptions} from '../preflight/population/plan.js'
import {projectAround} from '../project/discover.js'
import {disk} from '../project/disk/files.js'
import {ALL_RUNTIME_NAMES} from '../project/runtime-choice.js'

// Without `ignoreStdin`, oclif reads a missing argument from stdin, and hangs if nothing closes it.
export function optionalArgument(description: string): Interfaces.Arg<string | undefined> {
  return Args.string({description, ignoreStdin: true})
}

export function requiredArgument(description: string): Interfaces.Arg<string> {
  return Args.string({description, required: true, ignoreStdin: true})
}

export const pathArguments = {path: optionalArgument('A project folder (default: the one that you are in), or files.')}

/** A count, which may be written 100000, 100_000 or 1e5. */
export const countFlag = Flags.custom<number, {min: number; max?: number}>({
  parse(text, _, {min, max = Number.MAX_SAFE_INTEGER}) {
    const count = text.trim() === '' ? NaN : Number(text.replace(/(?<=\d)[_,](?=\d{3}(?!\d))/g, ''))
    if (Number.isInteger(count) && count >= min && count <= max) return Promise.resolve(count)
    throw new UserError(
      `Expected a whole number ${max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`}, not ${quote(text)}.`,
    )
  },
})

/** `10%` and `0.1` are the same. */
export function parseShare(text: string): number {
  const number = parseNumber(text.trim().replace(/\s*%$/, ''))
  if (number === undefined) throw new UserError(`${quote(text)} is not a number or a percentage.`)
  return text.trim().endsWith('%') ? number / 100 : number
}

export const shareFlag = Flags.custom<number>({parse: (text) => Promise.resolve(parseShare(text))})

export const runtimeFlag = Flags.option({options: ALL_RUNTIME_NAMES, helpValue: 'NAME'})

/** A flag that may be given several times, and takes one value each time. */
export function repeatable(
  description: string,
  helpValue: string,
  relations: {dependsOn?: string[]; exclusive?: string[]} = {},
): Interfaces.OptionFlag<string[] | undefined> {
  return Flags.string({description, helpValue, multiple: true, multipleNonGreedy: true, ...relations})
}

export function splitPairs(
  flag: string,
  pairs: readonly string[] = [],
  at = (pair: string): number => pair.indexOf('='),
): [string, string][] {
  return pairs.map((pair) => {
    if (at(pair) < 1) throw new UserError(`--${flag} takes name=value, not ${quote(pair)}.`)
    return [pair.slice(0, at(pair)), pair.slice(at(pair) + 1)]
  })
}

export function writtenPairs(flag: string, pairs?: readonly string[]): Record<string, Written> {
  return Object.fromEntries(splitPairs(flag, pairs).map(([name, text]) => [name, new Written(text)]))
}

export const jsonFlag = {json: Flags.boolean({description: 'Print JSON, and nothing else, on stdout.'})}

/** It goes to `loadProject` with the other flags, and so becomes the project's clock. */
export const nowFlag = {
  now: Flags.custom<number>({parse: (text) => Promise.resolve(parseEventTime(text))})({
    description: 'The time that flags read, as a date or Unix seconds (default: the present).',
    helpValue: 'TIME',
  }),
}

export const outputFlag = {
  output: Flags.string({char: 'o', description: 'Write to this file, in place of stdout.', helpValue: 'FILE'}),
}

export const keyFileFlag = {
  'key-file': Flags.string({description: 'The key in hex, in place of EXPERIMENT_SIGNING_KEY.', helpValue: 'FILE'}),
}

const loadFlags = {
  env: Flags.string({
    description: "One of the project's environments (default: EXPERIMENT_ENV, or its first).",
    helpValue: 'NAME',
  }),
  runtime: runtimeFlag({
    description: `The production system, for flags, or experiments that name none: ${ALL_RUNTIME_NAMES.join(', ')}.`,
  }),
  operators: Flags.string({description: 'A module that exports custom PlanOut operators.', helpValue: 'FILE.mjs'}),
}

const projectFlag = {description: "The project's folder (default: the one that you are in).", helpValue: 'DIR'}

export const pathFlags = {
  project: Flags.string(projectFlag),
  ...loadFlags,
  salt: Flags.string({description: 'The salt of a single loose script.', helpValue: 'TEXT'}),
}
export const projectFlags = {
  project: Flags.string({
    ...projectFlag,
    default: () => Promise.resolve(projectAround('.', disk)),
    defaultHelp: () => Promise.resolve(undefined),
  }),
  ...loadFlags,
}

/** What a command that takes PATH arguments is to read. */
export function pathsOf(argv: readonly unknown[], {project}: {project?: string | undefined}): string[] {
  if (argv.length === 0) return [project ?? projectAround('.', disk)]
  if (project !== undefined) throw new UserError('Give either --project or a PATH, not both.')
  return argv as string[]
}

export const storeFlag = {
  store: Flags.string({
    description:
      "A SQLite file, a postgres:// URL or your own FILE.mjs, in place of EXPERIMENT_STORE and the project's.",
    helpValue: 'STORE',
  }),
}

export const populationFlags = {
  users: countFlag({
    min: 1,
    description: 'How many users to run (default: 100000). With --ids, the most to read.',
    helpValue: 'N',
  }),
  'id-format': Flags.string({
    description: 'sequential (the default), uuid, or a template such as user-{n}.',
    helpValue: 'FORMAT',
    exclusive: ['ids'],
  }),
  seed: countFlag({
    min: -Number.MAX_SAFE_INTEGER,
    description: 'Draws other attributes and UUIDs (default: 0).',
    helpValue: 'N',
  }),
  ids: Flags.string({description: 'Real users, from text, CSV or JSON Lines; - is stdin.', helpValue: 'FILE'}),
  set: repeatable('Give every user this attribute or input.', 'KEY=VALUE'),
  workers: countFlag({
    min: 1,
    max: 256,
    description: 'The most threads to use. The result does not depend on it.',
    helpValue: 'N',
  }),
}

interface PopulationFlags extends Pick<PopulationOptions, 'users' | 'seed' | 'ids' | 'workers'> {
  'id-format': string | undefined
  set: string[] | undefined
}

export function populationOf({
  users,
  seed,
  ids,
  workers,
  set,
  'id-format': idFormat,
}: PopulationFlags): PopulationOptions & {set: Record<string, Written>} {
  return {users, seed, ids, workers, idFormat, set: writtenPairs('set', set)}
}
