import type {FlagRuntimeName} from '../model/flag.js'
import type {FlagRuntime} from './runtime.js'

export const FLAG_RUNTIMES = {} as Readonly<Record<FlagRuntimeName, FlagRuntime>>
