import {UserError} from '../../core/base/errors.js'

const UNPACK = 'Unpack it first.'
const EXPORT = 'Export its content as plain text, such as CSV.'
const WRONG_FILE = 'Check that it is the file that you meant.'

/* eslint-disable no-control-regex -- these are the bytes that each format starts with */
const FORMATS: [start: RegExp, what: string, hint: string][] = [
  [/^\x1f\x8b/, 'compressed with gzip', 'Unpack it first, with gunzip.'],
  [/^BZh[1-9]1AY&SY/, 'compressed with bzip2', UNPACK],
  [/^\xfd7zXZ\0/, 'compressed with xz', UNPACK],
  [/^\x28\xb5\x2f\xfd/, 'compressed with Zstandard', UNPACK],
  [/^\x04\x22\x4d\x18/, 'compressed with LZ4', UNPACK],
  [/^PK\x03\x04.*xl\/(?:workbook|worksheets|_rels|styles|theme)/s, 'an Excel workbook (xlsx)', EXPORT],
  [/^PK\x03\x04.*word\/(?:document|_rels)/s, 'a Word document (docx)', EXPORT],
  [/^PK\x03\x04.*vnd\.oasis\.opendocument/s, 'an OpenDocument file', EXPORT],
  [/^PK(?:\x03\x04|\x05\x06)/, 'a zip archive', 'Unpack it first. If it is a workbook (xlsx), export it as CSV.'],
  [/^7z\xbc\xaf\x27\x1c/, 'a 7-Zip archive', UNPACK],
  [/^Rar!\x1a\x07/, 'a RAR archive', UNPACK],
  [/^.{257}ustar(?:\0| {2}\0)/s, 'a tar archive', UNPACK],
  [/^\xd0\xcf\x11\xe0/, 'an older Excel or Office file (xls)', EXPORT],
  [/^PAR1[\0-\x08\x15]/, 'in Parquet format', EXPORT],
  [/^ARROW1\0/, 'in Arrow format', EXPORT],
  [/^Obj\x01/, 'in Avro format', EXPORT],
  [/^SQLite format 3\0/, 'a SQLite database', EXPORT],
  [/^.{8}DUCK.\0/s, 'a DuckDB database', EXPORT],
  [/^PGDMP[\x01-\x08]/, 'a PostgreSQL dump', EXPORT],
  [/^%PDF-\d/, 'a PDF document', EXPORT],
  [/^\{\\rtf\d/, 'rich text (RTF)', 'Save it as plain text.'],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,8}\0)/s, 'an image', WRONG_FILE],
  [/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/, 'in UTF-32', 'Save it as UTF-8.'],
  [
    /^(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html[\s>])/i,
    'a web page (HTML)',
    'A download may have saved a login or error page.',
  ],
  [/^(?:\xef\xbb\xbf)?\s*<\?xml\s/, 'XML', EXPORT],
  [/^version https:\/\/git-lfs\.github\.com\/spec\//, 'a Git LFS pointer', 'Fetch its content with git lfs pull.'],
]
/* eslint-enable no-control-regex */

const SEARCHED_BYTES = 16 * 1024

/** Names a file of a kind that is not read here, going by its first bytes and never by its name. */
export function refuseForeign(start: Buffer): void {
  const bytes = start.toString('latin1', 0, SEARCHED_BYTES)
  const [, what, hint] = FORMATS.find(([pattern]) => pattern.test(bytes)) ?? []
  if (what) throw new UserError(`The file is ${what}, and cannot be read as it is.`, hint)
}
