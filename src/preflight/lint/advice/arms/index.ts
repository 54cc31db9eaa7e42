import type {Check} from '../../../../project/soundness/check.js'
import {guessedControl} from './guessed-control.js'
import {noContrast} from './no-contrast.js'
import {paramConflict} from './param-conflict.js'
import {paramMismatch} from './param-mismatch.js'
import {unreachableArm} from './unreachable-arm.js'
import {unusedWinner} from './unused-winner.js'

export const ARM_CHECKS: Check[] = [
  noContrast,
  paramMismatch,
  paramConflict,
  unreachableArm,
  guessedControl,
  unusedWinner,
]
