import type {Diff} from '../../preflight/diff/diff.js'
import {style} from '../layout/style.js'
import {table} from '../layout/table.js'
import {heading, paragraph} from '../layout/text.js'
import {diffVerdict, remarksOn, sectionsOf} from './wording.js'

export function diffView(diff: Diff): string {
  const sections = sectionsOf(diff).map(({name, state, summary, moves, cause, harmful}) =>
    [
      heading(name, state),
      paragraph(summary, '  ', undefined, harmful ? style.yellow : undefined),
      table(
        moves.map(([from, to, users]) => [from, to && '->', to, users]),
        {align: 'lll', indent: 4},
      ),
      cause ? paragraph(cause, '  ') : '',
    ].join(''),
  )
  const remarks = remarksOn(diff).map((text) => paragraph(text, 'note: ', style.dim))
  return [
    ...sections,
    remarks.join(''),
    paragraph(diffVerdict(diff), diff.ok ? '' : 'FAILED  ', style.red.bold, style.bold),
  ]
    .filter(Boolean)
    .join('\n')
}
