import {UserError} from '../core/base/errors.js'
import {suggest} from '../core/base/suggest.js'
import {quote} from '../core/base/words.js'
import {isFlagRuntime, systemOf} from '../core/flags/systems.js'
import {FLAG_RUNTIME_NAMES, type FlagRuntimeName} from '../core/model/flag.js'
import type {RuntimeName, Settings} from '../core/model/project.js'
import {runtimeNames} from '../core/runtimes/index.js'

export type AnyRuntimeName = RuntimeName | FlagRuntimeName

export const ALL_RUNTIME_NAMES: AnyRuntimeName[] = [...runtimeNames(), ...FLAG_RUNTIME_NAMES]

export function checkRuntimeName(name: string | undefined): void {
  if (name !== undefined && !ALL_RUNTIME_NAMES.some((each) => each === name))
    throw new UserError(`There is no runtime ${quote(name)}.`, suggest(name, ALL_RUNTIME_NAMES))
}

/** What a runtime applies to. Two that apply to the same files exclude each other. */
export function filesOf(name: AnyRuntimeName): string {
  return isFlagRuntime(name) ? `${systemOf(name)} files` : 'experiments'
}

/** Makes this the runtime of the files that it applies to, and leaves the others theirs. */
export function chooseRuntime(settings: Settings, name: AnyRuntimeName): void {
  if (!isFlagRuntime(name)) settings.runtime = name
  else settings.flagRuntimes = [...(settings.flagRuntimes ?? []).filter((old) => filesOf(old) !== filesOf(name)), name]
}
