import type {Check} from '../../../../project/soundness/check.js'
import {badValue} from './bad-value.js'
import {lostDraw} from './lost-draw.js'
import {misspeltInput} from './misspelt-input.js'
import {misspeltUnit} from './misspelt-unit.js'
import {textVersion} from './text-version.js'
import {unreachable} from './unreachable.js'
import {unsetVariable} from './unset-variable.js'

export const SCRIPT_CHECKS: Check[] = [
  unsetVariable,
  misspeltInput,
  misspeltUnit,
  lostDraw,
  unreachable,
  badValue,
  textVersion,
]
