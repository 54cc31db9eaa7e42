export const LIST_PATH = '/admin'
export const EXPERIMENTS_PATH = '/admin/experiments'
export const USER_PATH = '/admin/user'

/** Browsers resolve `.` and `..` in a path however they are escaped, so those two names go in the query. */
export function experimentLink(name: string): string {
  const escaped = encodeURIComponent(Buffer.from(name).toString())
  return /^\.\.?$/.test(name) ? `${EXPERIMENTS_PATH}?name=${escaped}` : `${EXPERIMENTS_PATH}/${escaped}`
}

/** `attributes` are lines of `name=value`. */
export function userLink(id: string, attributes: string[]): string {
  const query = new URLSearchParams({id, ...(attributes.length > 0 && {attributes: attributes.join('\n')})})
  return `${USER_PATH}?${query.toString()}`
}
