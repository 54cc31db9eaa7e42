import type {Check} from '../../../../project/soundness/check.js'

export const ARM_CHECKS: Check[] = []
