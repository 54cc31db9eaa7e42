/** Equal for the names of one cell, in whatever order they give its params. A comma within a value parts nothing. */
export function cellKey(name: string): string {
  return name
    .split(/,(?=[^,=]+=)/)
    .sort()
    .join(',')
}
