import {type Problem, type Severity, toDiagnostic} from '../../core/base/problem.js'
import {lineText} from '../../core/base/span.js'
import {escapeControls} from '../../core/base/words.js'
import type {Style} from './style.js'
import {paragraph, widthOf} from './text.js'
import {lineWidth} from './width.js'

const ELLIPSIS = '...'
/** Minified JSON is one line, which a log should not repeat for each problem. */
const LONGEST_EXCERPT = 200

/** The part of a line that fits, with where the marked text starts in it and how wide it is. */
function excerpt(line: string, from: number, to: number, room: number): {text: string; start: number; width: number} {
  const characters = [...line.slice(0, 2 * (from + room))].map((character) =>
    character === '\t' ? ' ' : escapeControls(character),
  )
  const widthBetween = (a: number, b: number): number => widthOf(characters.slice(a, b).join(''))
  const fits = characters.length <= room && widthBetween(0, characters.length) <= room
  let first = fits ? 0 : Math.max(0, from - room)
  while (!fits && widthBetween(first, from) > room / 2) first++
  const lead = first > 0 ? ELLIPSIS : ''
  let last = Math.min(characters.length, first + room)
  while (lead.length + widthBetween(first, last) + (last < characters.length ? ELLIPSIS.length : 0) > room) last--
  const text = lead + characters.slice(first, last).join('') + (last < characters.length ? ELLIPSIS : '')
  return {
    text,
    start: lead.length + widthBetween(first, from),
    width: Math.max(1, widthBetween(from, Math.min(to, last))),
  }
}

/** Hides API keys and a database's password, since lint's output ends up in CI logs. */
export function masked(line: string, text: string): string {
  const stars = (secret: string): string => '*'.repeat(secret.length)
  const safe = line.replace(/(?<=:\/\/[^:/\s]{0,100}:)[^@\s]+(?=@)/g, stars)
  const keys =
    /api_keys["']?\s*:\s*(?:\[[^\]]*|(?:\s*-[^\n]*)+|[^\n]*)/.exec(text)?.[0].match(/[^\s"',:[\]{}]{8,}/g) ?? []
  return keys.filter((key) => key !== 'api_keys').reduce((result, key) => result.replaceAll(key, stars(key)), safe)
}

/** A problem as a compiler would show it: the position, the message, the line with a caret, and what to do. */
export function codeFrame(problem: Problem, style: Style, severity?: Severity): string {
  const diagnostic = toDiagnostic(problem, severity)
  const {file, line, column, end_line, end_column, code, message, hint} = diagnostic
  const colour = {error: style.red, warning: style.yellow, advice: style.cyan}[diagnostic.severity]
  const {file: source} = problem.at
  const written = masked(lineText(source, line), source.text)
  const gutter = `  ${line} | `
  const {text, start, width} = excerpt(
    written,
    column - 1,
    end_line === line ? end_column - 1 : Infinity,
    Math.min(lineWidth(), LONGEST_EXCERPT) - gutter.length,
  )
  const frame = `${style.dim(gutter)}${text}\n${style.dim('| '.padStart(gutter.length))}${' '.repeat(start)}${colour('^'.repeat(width))}\n`
  return [
    `${style.bold(`${escapeControls(file)}:${line}:${column}`)} ${colour.bold(diagnostic.severity)} ${style.dim(code)}\n`,
    paragraph(message, '  '),
    written.trim() === '' ? '' : frame,
    hint === undefined ? '' : paragraph(hint, '  hint: ', style.cyan),
  ].join('')
}
