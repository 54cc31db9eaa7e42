import type {FlagdProgram} from '../../../core/flags/flagd/logic.js'
import type {GrowthbookProgram} from '../../../core/flags/growthbook/program.js'
import type {Flag} from '../../../core/model/flag.js'
import type {Check} from '../../../project/soundness/check.js'
import {deadBranches} from './dead-branches.js'
import {riskyAttributes} from './flagd-attributes.js'
import {outlineFlagd} from './flagd.js'
import {unguardedCeilings} from './growthbook-attributes.js'
import {outlineGrowthbook} from './growthbook.js'
import {noContrast} from './no-contrast.js'
import {sharedHashes, weakHashes} from './shared-hashes.js'

const isGrowthbook = (flag: Flag): flag is Flag<GrowthbookProgram> => flag.runtime === 'growthbook'
const isFlagd = (flag: Flag): flag is Flag<FlagdProgram> => !isGrowthbook(flag)

/** What takes reasoning across steps, draws or flags. It runs despite errors, since each flag is read on its own. */
export const flagChecks: Check = ({project: {flags = []}}) => {
  const flagd = flags.filter(isFlagd).map(outlineFlagd)
  const features = flags.filter(isGrowthbook)
  const outlines = [...flagd, ...features.map(outlineGrowthbook)]
  return [
    ...[deadBranches, sharedHashes, weakHashes, noContrast].flatMap((check) => check(outlines)),
    ...riskyAttributes(flagd),
    ...unguardedCeilings(features),
  ]
}
