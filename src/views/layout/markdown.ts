import {escapeControls} from '../../core/base/words.js'

/** Text that stays text: no markup, no link, and nobody is mentioned. */
export function escapeMarkdown(text: string): string {
  return escapeControls(text)
    .replace(/[\\`*_[\]|~$]|!(?=\[)|^[#>]|^[-+](?=\s)|:(?=\/\/)|(?<=www)\./g, '\\$&')
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/[@#](?=\w)/g, '$&&#8203;')
}

/** The first `textColumns` are aligned left, and the rest right. */
export function markdownTable(header: string[], rows: string[][], textColumns = 1): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`
  const alignment = header.map((_, i) => (i < textColumns ? '---' : '---:'))
  return [line(header), line(alignment), ...rows.map((row) => line(row.map(escapeMarkdown)))].join('\n')
}
