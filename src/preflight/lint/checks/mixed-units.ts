import type {Problem} from '../../../core/base/problem.js'
import {listOf, quote} from '../../../core/base/words.js'
import {namespacesOf} from '../../../core/model/queries.js'
import {argument} from '../../../core/planout/nodes.js'
import {lower} from '../../../core/runtimes/scripts.js'
import type {Check} from '../../../project/soundness/check.js'

/** A member's draws include the unit that decides the segment. */
export const mixedUnits: Check = ({project}) =>
  namespacesOf(project).flatMap(({members, unit}) =>
    members.flatMap((member) =>
      lower(member, project.operators)
        .facts.draws.filter(({unit: {inputs}}) => inputs.length > 0 && !inputs.includes(unit))
        .map(({node, unit: {inputs}}): Problem => ({
          code: 'mixed-units',
          at: argument(node, 'unit')!.at,
          message: `This draws on ${listOf(inputs.map(quote))}, but the namespace divides users by ${quote(unit)}, so one ${inputs[0]} can be in several of its experiments.`,
          hint: `Draw on unit=${unit} or unit=[${[unit, ...inputs].join(', ')}], or change the namespace's "unit".`,
          subject: member.name,
        })),
    ),
  )
