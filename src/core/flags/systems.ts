import {listOf, plural, quote} from '../base/words.js'
import {type Flag, FLAG_RUNTIME_NAMES, type FlagRuntimeName} from '../model/flag.js'

const MOST_NAMED = 5

export function isFlagRuntime(name: string | undefined): name is FlagRuntimeName {
  return FLAG_RUNTIME_NAMES.some((each) => each === name)
}

/** The system whose files a runtime reads. */
export function systemOf(runtime: FlagRuntimeName): 'flagd' | 'GrowthBook' {
  return runtime === 'growthbook' ? 'GrowthBook' : 'flagd'
}

/** For a command that passes flags by: a sentence for each system, naming its flags. */
export function leftToTheirSystems(flags: Flag[] = []): string[] {
  return [...new Set(flags.map(({runtime}) => systemOf(runtime)))].map((system) => {
    const names = flags.filter(({runtime}) => systemOf(runtime) === system).map(({name}) => quote(name))
    const shown =
      names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `${names.length - MOST_NAMED} more`] : names
    return `This leaves out ${plural(names.length, 'flag')} for ${system} itself to serve: ${listOf(shown)}.`
  })
}
