/** Column names match in any letter case, and `user_id`, `user-id` and `User ID` are one name. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '')
}

/** Finds a column by the first of its names that the file has; an exact spelling wins. */
export function findColumn(columns: readonly string[], names: readonly string[]): number {
  for (const name of names) {
    const exact = columns.indexOf(name)
    const index = exact >= 0 ? exact : columns.findIndex((column) => foldName(column) === foldName(name))
    if (index >= 0) return index
  }
  return -1
}

/** What the ID column may be called, in order of preference. */
export function idColumnNames(unit: string): string[] {
  return [...new Set([unit, 'userid', 'user_id', 'user-id', 'user', 'id'])]
}
