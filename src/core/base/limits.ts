// These stand alone so that a bundler can leave the rest out of an app.
const NESTING = 200
export const MOST_SEGMENTS = 1_000_000

/** Sizes past which input is refused. docs/files.md lists them for users. */
export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  nesting: NESTING,
  /** Values that YAML aliases may add to one file. */
  aliasedValues: 200_000,
  /** Characters of text that they may add. */
  aliasedText: 16 * 1024 * 1024,
  segments: MOST_SEGMENTS,
  cells: 100_000,
  requestBytes: 1024 * 1024,
} as const

export const TOO_DEEP = `This nests more than ${NESTING} levels deep, which is the limit.`
