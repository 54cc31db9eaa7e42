import type {Check} from '../../../../project/soundness/check.js'
import {fallbackRules} from './fallback-rules.js'
import {fixedTests} from './fixed-tests.js'
import {oddAreas} from './odd-areas.js'
import {oddDates} from './odd-dates.js'
import {oddPercents} from './odd-percents.js'
import {oddWeights} from './odd-weights.js'
import {misspeltGroups, weakSamples} from './sample-groups.js'
import {sampledDraws} from './sampled-draws.js'
import {unknownValues} from './unknown-values.js'
import {emptyLists, unreadLists, unsetControls} from './unused.js'
import {versionsAsText} from './versions-as-text.js'
import {zeroDivisors} from './zero-divisors.js'

export const SETTING_CHECKS: Check[] = [
  unknownValues,
  misspeltGroups,
  weakSamples,
  sampledDraws,
  versionsAsText,
  zeroDivisors,
  oddPercents,
  oddWeights,
  oddAreas,
  oddDates,
  fixedTests,
  fallbackRules,
  unsetControls,
  unreadLists,
  emptyLists,
]
