import type {Check} from '../../../project/soundness/check.js'
import {ARM_CHECKS} from './arms/index.js'
import {SCRIPT_CHECKS} from './scripts/index.js'
import {SETTING_CHECKS} from './settings/index.js'

/** Each entry is checked as a project of its own, so that its paths are dropped before the next one's are made. */
const entryByEntry: Check = (subject) =>
  subject.project.experiments.flatMap((entry) => {
    const alone = {...subject, project: {...subject.project, experiments: [entry]}}
    return [...SCRIPT_CHECKS, ...ARM_CHECKS].flatMap((check) => check(alone))
  })

export const ADVICE: Check[] = [entryByEntry, ...SETTING_CHECKS]
