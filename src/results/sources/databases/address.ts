// Where a table is. No message here repeats a URL, since a malformed one may have its password anywhere.
import {messageOf, UserError} from '../../../core/base/errors.js'
import {quote} from '../../../core/base/words.js'

export interface Address {
  kind: 'postgres' | 'clickhouse'
  /** The URL as it was given. */
  text: string
  url: URL
  /** For messages: without credentials or options. */
  name: string
  user: string
  password: string
  database: string
}

const SHAPE =
  'Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, or the same with clickhouse://. In a name or password, write @ as %40, / as %2F, ? as %3F, # as %23 and % as %25.'

export function readAddress(given: string): Address {
  const text = given.trim()
  const malformed = new UserError("The data's URL is malformed.", SHAPE)
  const [, scheme, rest = ''] = /^([a-z][\w+.-]*):\/\/[^/?#]*(.*)$/is.exec(text) ?? []
  if (scheme === undefined) throw malformed
  if (!/^(?:postgres(?:ql)?|clickhouses?)$/i.test(scheme))
    throw new UserError(
      `Data cannot be read from a ${scheme}:// URL.`,
      'Give files, or a postgres:// or clickhouse:// URL.',
    )
  // These show that a password has spilled into a part that would be printed.
  if (/[@#]|\?.*\?|^[^?]*[=:]|[^?&](?:password|pwd)\s*=/i.test(rest)) throw malformed
  try {
    // PostgreSQL lets the host be left out after a user.
    const url = new URL(text.replace('@/', '@localhost/'))
    if (/[=;&]/.test(url.host)) throw malformed
    return {
      kind: /^p/i.test(scheme) ? 'postgres' : 'clickhouse',
      text,
      url,
      name: `${url.protocol}//${url.host}${url.pathname}`,
      user: url.searchParams.get('user') ?? decodeURIComponent(url.username),
      password: url.searchParams.get('password') ?? decodeURIComponent(url.password),
      database: decodeURIComponent(url.pathname.slice(1)),
    }
  } catch {
    throw malformed
  }
}

/** A table's name, after its schema's if it has one. A part that holds a dot is in double quotes. */
export function readTableName(table: string): string[] {
  const part = '("(?:[^"]|"")+"|[^."][^.]*)'
  const match = new RegExp(`^(?:${part}\\.)?${part}$`).exec(table)
  if (!match)
    throw new UserError(
      `${quote(table)} is not a table's name.`,
      'Write TABLE or SCHEMA.TABLE, with double quotes around a part that holds a dot.',
    )
  return match
    .slice(1)
    .filter((each) => each !== undefined)
    .map((each) => (/^".+"$/s.test(each) ? each.slice(1, -1).replaceAll('""', '"') : each))
}

/** What a driver or server said, in one line and without the password. */
export function failure({name, password}: Address, error: unknown, hint?: string): UserError {
  const said = messageOf(error instanceof AggregateError ? error.errors[0] : error)
  const [cause = ''] = (password ? said.replaceAll(password, '***') : said).trim().split('\n')
  return new UserError(`Cannot read ${name}: ${cause.slice(0, 400).replace(/[.?\s]+$/, '')}.`, hint)
}
