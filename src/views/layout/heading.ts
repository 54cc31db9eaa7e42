import {escapeControls} from '../../core/base/words.js'
import {style} from './style.js'
import {type Paint, paragraph, WIDTH, widthOf} from './text.js'

/** A name with a remark beside it, or under it if the line would be too long. */
export function heading(name: string, remark = '', indent = '', paint: Paint = style.dim): string {
  const [left, right] = [escapeControls(name), escapeControls(remark)]
  if (widthOf(`${indent}${left}  ${right}`) <= WIDTH)
    return `${indent}${style.bold(left)}${right && `  ${paint(right)}`}\n`
  return paragraph(name, indent, undefined, style.bold) + (remark && paragraph(remark, `${indent}  `, undefined, paint))
}
