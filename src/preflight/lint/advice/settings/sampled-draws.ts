import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import {USER_ID} from '../../../../core/model/queries.js'
import {nameIn} from '../../../../core/rules/functions.js'
import {attributesIn} from '../../../../core/rules/walk.js'
import {hashedString} from '../../../../core/runtimes/scripts.js'
import {forEachExperiment} from '../../../../project/soundness/check.js'
import {callsIn, numberIn} from './targeting.js'

/** A sample group in `when` that is named as a draw's salt admits users by the very number that picks their arm. */
export const sampledDraws = forEachExperiment((experiment, {facts}) => {
  // A sample reads its hash as this runtime does.
  if (experiment.runtime !== 'planout' || experiment.status === 'completed') return []
  return callsIn(experiment.when, 'in-sample-group').flatMap(({args: [group, percent, id]}): Problem[] => {
    if (!attributesIn(id!).includes(USER_ID) || [0, 100].includes(numberIn(percent) ?? NaN)) return []
    const string = `${nameIn(group)}.<${experiment.unit}>`
    if (!facts.draws.some((draw) => hashedString(draw, experiment) === string)) return []
    const message = `This sample hashes ${quote(string)}, as a draw of the experiment does, so the users whom it lets in may all get one arm.`
    return [{code: 'biased-enrolment', at: group!.at, message, hint: 'Rename the group, or use "traffic".'}]
  })
})
