import type {Flag} from '../../../core/model/flag.js'
import {flagLibraries} from '../../flag-libraries.js'
import type {Located} from '../../source/located.js'
import type {Reading} from '../shared/reading.js'
import {readFlagd} from './flagd.js'
import {readGrowthbook} from './growthbook.js'

export const FLAG_READERS: Partial<Record<string, (root: Located, reading: Reading) => Flag[]>> = {
  flagd: (root, {settings, report}) =>
    readFlagd(root, settings.flagRuntimes?.includes('flagd-legacy') ? 'flagd-legacy' : 'flagd', report, flagLibraries),
  growthbook: (root, {report}) => readGrowthbook(root, report, flagLibraries),
}
