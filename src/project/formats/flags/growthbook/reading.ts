import type {JsonMap} from '../../../../core/base/json-value.js'
import type {Report} from '../../../../core/base/problem.js'
import type {Feature} from '../../../../core/flags/growthbook/program.js'
import type {FlagLibraries} from '../../../../core/flags/runtime.js'
import type {Flag} from '../../../../core/model/flag.js'
import type {Located} from '../../../source/located.js'

/** What the features of one file share. */
export interface Payload {
  libraries: FlagLibraries
  groupsNode: Located | undefined
  savedGroups: JsonMap
  keys: Set<string>
  features: Map<string, Feature>
}

/** The flag that is being read. Each part of the reader adds what it finds. */
export interface FeatureReading extends Pick<Flag, 'variants' | 'draws' | 'reads'> {
  key: string
  payload: Payload
  report: Report
  defaultValue: Located | undefined
  caveats: Set<string>
}
