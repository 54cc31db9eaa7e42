import type {FlagRuntimeName} from '../model/flag.js'
import {flagd, flagdLegacy} from './flagd/index.js'
import {growthbook} from './growthbook/index.js'
import type {FlagRuntime} from './runtime.js'

export const FLAG_RUNTIMES: Readonly<Record<FlagRuntimeName, FlagRuntime>> = {
  flagd,
  'flagd-legacy': flagdLegacy,
  growthbook,
}
