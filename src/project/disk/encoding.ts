import {isAscii, isUtf8} from 'node:buffer'
import type Iconv from 'iconv-lite'
import {UserError} from '../../core/base/errors.js'
import {refuseForeign} from './foreign.js'
import {installedModule} from './modules.js'

type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'win1252'

const MARKS: [Encoding, Buffer][] = [
  ['utf8', Buffer.of(0xef, 0xbb, 0xbf)],
  ['utf16le', Buffer.of(0xff, 0xfe)],
  ['utf16be', Buffer.of(0xfe, 0xff)],
]

/** A lower-case accented letter or a typographic mark in UTF-8. Nobody types these bytes in Windows-1252. */
const UTF8_LETTER = /\xc3[\xa0-\xbf]|\xe2\x80[\x80-\xbf]/

/** Loaded late, since few files need it. Node 20's own decoder reads Windows-1252 as Latin-1. */
function iconv(): typeof Iconv {
  const loaded = installedModule<typeof Iconv>('iconv-lite')
  if (loaded) return loaded
  throw new UserError('The file is not UTF-8, and reading it needs iconv-lite beside this bundle.', 'Save it as UTF-8.')
}

/** How many bytes at the end begin a UTF-8 character that the next chunk may finish. */
function unfinishedLength(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!
    if (byte < 0x80) return 0
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0
  }
  return 0
}

/**
 * Turns a file's bytes into text, chunk by chunk. A byte-order mark decides the encoding;
 * without one, the first chunk that is not ASCII does. Line ends become `\n`.
 */
export class Decoder {
  private encoding: Encoding | undefined
  private mark: Buffer | undefined
  private wide: Iconv.DecoderStream | undefined
  private held: Buffer = Buffer.alloc(0)
  private afterReturn = false
  private lineEnd: string | undefined

  write(chunk: Buffer, last = false): string {
    let text = this.decode(this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk, last)
    if (text.includes('\0')) {
      throw new UserError(
        'The file is not text, or is UTF-16 without a byte-order mark.',
        'Save it as UTF-8. From a spreadsheet, export CSV.',
      )
    }
    if (text === '') return text
    this.lineEnd ??= /\r\n?|\n/.exec(text)?.[0]
    if (this.afterReturn && text.startsWith('\n')) text = text.slice(1)
    this.afterReturn = text.endsWith('\r')
    return text.replace(/\r\n?/g, '\n')
  }

  /** Edited text as bytes, with the mark, encoding and line ends that were read. */
  encode(text: string): Buffer {
    const saved = text.replaceAll('\n', this.lineEnd ?? '\n')
    const encoding = this.encoding ?? 'utf8'
    const bytes = encoding === 'utf8' ? Buffer.from(saved) : iconv().encode(saved, encoding)
    return Buffer.concat([this.mark ?? Buffer.alloc(0), bytes])
  }

  private decode(bytes: Buffer, last: boolean): string {
    this.held = Buffer.alloc(0)
    if (!this.mark) {
      if (bytes.length < 3 && !last) {
        this.held = bytes
        return ''
      }
      refuseForeign(bytes)
      const found = MARKS.find(([, mark]) => mark.equals(bytes.subarray(0, mark.length)))
      this.encoding = found?.[0]
      this.mark = found?.[1] ?? Buffer.alloc(0)
      bytes = bytes.subarray(this.mark.length)
    }
    if (this.encoding === undefined || this.encoding === 'utf8') {
      const whole = bytes.subarray(0, bytes.length - (last ? 0 : unfinishedLength(bytes)))
      if (isUtf8(whole)) {
        if (!isAscii(whole)) this.encoding = 'utf8'
        this.held = bytes.subarray(whole.length)
        return whole.toString()
      }
      if (this.encoding ?? UTF8_LETTER.test(bytes.toString('latin1')))
        throw new UserError('The file mixes UTF-8 with another encoding.', 'Save it as UTF-8.')
      this.encoding = 'win1252'
    }
    this.wide ??= iconv().getDecoder(this.encoding)
    return this.wide.write(bytes)
  }
}
