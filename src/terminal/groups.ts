/** The stages of the work, in order, as `--help` and the command reference title them. */
export const GROUPS = {
  write: 'Write experiments',
  check: 'Check them',
  run: 'Run them',
  app: 'Use them in an app',
  results: 'Read the results',
} as const

export type Group = keyof typeof GROUPS
