import type {Check} from '../../../../project/soundness/check.js'

export const SETTING_CHECKS: Check[] = []
