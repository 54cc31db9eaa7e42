import type {Check} from '../../../../project/soundness/check.js'

export const SCRIPT_CHECKS: Check[] = []
