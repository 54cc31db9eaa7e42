import type {Check} from '../../../../project/soundness/check.js'
import {armWithoutChance} from './arm-without-chance.js'
import {branchParams} from './branch-params.js'
import {enrolmentByArm} from './enrolment-by-arm.js'
import {guessedControl} from './guessed-control.js'
import {idleDraw} from './idle-draw.js'
import {noContrast} from './no-contrast.js'
import {paramConflict} from './param-conflict.js'
import {paramMismatch} from './param-mismatch.js'
import {unreachableArm} from './unreachable-arm.js'
import {unusedWinner} from './unused-winner.js'
import {weakUnit} from './weak-unit.js'

export const ARM_CHECKS: Check[] = [
  noContrast,
  paramMismatch,
  paramConflict,
  unreachableArm,
  guessedControl,
  unusedWinner,
  idleDraw,
  branchParams,
  weakUnit,
  enrolmentByArm,
  armWithoutChance,
]
