// The questions that commands ask on a terminal when their flags are left out.
import {checkNewName} from '../authoring/addition.js'
import {typedFactor} from '../authoring/factorial.js'
import {checkUnit, type NewExperiment, parseVariants, USUAL_VARIANTS} from '../authoring/scaffold.js'
import {UserError} from '../core/base/errors.js'
import type {Factor, Project, RuntimeName} from '../core/model/project.js'
import {RUNTIMES} from '../core/runtimes/index.js'
import {ask, choose, confirm, isInteractive} from './prompts.js'

export async function askFactors(): Promise<Factor[]> {
  const factors: Factor[] = []
  const checkName = (name: string): void => {
    if (name === '' && factors.length === 0) throw new UserError('A design needs at least one factor.')
    if (factors.some((factor) => factor.name === name)) throw new UserError('There is already a factor of that name.')
  }
  for (;;) {
    const name = await ask(
      factors.length === 0 ? 'Name of the first factor:' : 'Name of another factor (Enter to finish):',
      checkName,
    )
    if (name === '') return factors
    factors.push(
      typedFactor(name, await ask('Its levels, with commas between:', (levels) => typedFactor(name, levels))),
    )
  }
}

export async function askRuntime(): Promise<RuntimeName> {
  const runtimes = Object.values(RUNTIMES).filter(({accepts}) => accepts.variants)
  const answer = await choose<RuntimeName | 'none'>('Which system assigns your users in production?', [
    {name: `${'none yet'.padEnd(18)} this tool will assign them`, value: 'none'},
    ...runtimes.map(({name, system}) => ({name: `${name.padEnd(18)} ${system}`, value: name})),
  ])
  return answer === 'none' ? 'planout' : answer
}

export function askUnit(suggested: string): Promise<string> {
  return ask("What do your scripts call a user's ID?", checkUnit, suggested)
}

/** Asks for whatever is not given. */
export async function askExperiment(
  project: Project,
  given: Partial<Record<'name' | 'variants' | 'goal' | 'description', string | undefined>> &
    Pick<NewExperiment, 'factors' | 'segments'>,
): Promise<NewExperiment> {
  const name = given.name ?? (await ask('Name of the experiment:', (typed) => checkNewName(project, typed)))
  const {factors = []} = given
  const checkCount = (text: string): void => {
    if (!/^[1-9]\d*$/.test(text)) throw new UserError('Give a whole number of at least 1.')
  }
  return {
    name,
    factors,
    segments:
      given.segments ?? (name.includes('/') ? Number(await ask('Segments to reserve:', checkCount)) : undefined),
    variants: parseVariants(
      given.variants ??
        (factors.length > 0 ? undefined : await ask('Variants, the control first:', parseVariants, USUAL_VARIANTS)),
    ),
    goal: given.goal ?? (await ask('Event that counts as a completion (optional):')),
    description: given.description ?? (await ask('What should it find out? (optional)')),
  }
}

export async function confirmPurge(name: string, environment?: string): Promise<void> {
  const where = environment === undefined ? '' : ` in ${environment}`
  if (!isInteractive())
    throw new UserError('--all deletes real events, which cannot be undone.', 'Add --yes to confirm.')
  if (!(await confirm(`Delete every real event of ${JSON.stringify(name)}${where}? This cannot be undone.`)))
    throw new UserError('Nothing was deleted.')
}
