import type {Check} from '../../../project/soundness/check.js'
import {ARM_CHECKS} from './arms/index.js'
import {SCRIPT_CHECKS} from './scripts/index.js'
import {SETTING_CHECKS} from './settings/index.js'

export const ADVICE: Check[] = [...SCRIPT_CHECKS, ...ARM_CHECKS, ...SETTING_CHECKS]
