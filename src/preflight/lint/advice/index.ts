import type {Problem} from '../../../core/base/problem.js'
import type {Check} from '../../../project/soundness/check.js'
import {armWithoutChance} from './arms/arm-without-chance.js'
import {branchParams} from './arms/branch-params.js'
import {enrolmentByArm} from './arms/enrolment-by-arm.js'
import {guessedControl} from './arms/guessed-control.js'
import {idleDraw} from './arms/idle-draw.js'
import {noContrast} from './arms/no-contrast.js'
import {paramConflict} from './arms/param-conflict.js'
import {paramMismatch} from './arms/param-mismatch.js'
import {unreachableArm} from './arms/unreachable-arm.js'
import {unusedWinner} from './arms/unused-winner.js'
import {weakUnit} from './arms/weak-unit.js'
import {badValue} from './scripts/bad-value.js'
import {lostDraw} from './scripts/lost-draw.js'
import {misspeltInput} from './scripts/misspelt-input.js'
import {misspeltUnit} from './scripts/misspelt-unit.js'
import {textVersion} from './scripts/text-version.js'
import {unreachable} from './scripts/unreachable.js'
import {unsetVariable} from './scripts/unset-variable.js'
import {SETTING_CHECKS} from './settings/index.js'
import {type Advisor, Study} from './study.js'

/** For every design. */
const DESIGN_ADVISORS: Advisor[] = [
  noContrast,
  paramMismatch,
  paramConflict,
  unreachableArm,
  guessedControl,
  unusedWinner,
  weakUnit,
]

/** For a script that the user wrote. */
const SCRIPT_ADVISORS: Advisor[] = [
  unsetVariable,
  misspeltInput,
  misspeltUnit,
  lostDraw,
  unreachable,
  badValue,
  textVersion,
  idleDraw,
  branchParams,
  enrolmentByArm,
  armWithoutChance,
]

function advise(study: Study): Problem[] {
  const {design, name} = study.experiment
  const advisors = design.kind === 'script' ? [...SCRIPT_ADVISORS, ...DESIGN_ADVISORS] : DESIGN_ADVISORS
  return advisors.flatMap((advisor) => advisor(study)).map((problem) => ({...problem, subject: name}))
}

const eachExperiment: Check = ({project}) =>
  project.experiments.flatMap((entry) =>
    entry.kind === 'namespace'
      ? entry.members.flatMap((member) => advise(new Study(member, entry, project)))
      : advise(new Study(entry, undefined, project)),
  )

export const ADVICE: Check[] = [eachExperiment, ...SETTING_CHECKS]
