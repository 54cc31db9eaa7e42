export const ALPHA = 0.05

/** The number of users at which the interval is tightest, unless a size was planned. */
const TUNED_FOR = 5000

/** What replaces `z` in an interval that may be looked at daily (Waudby-Smith et al., arXiv 2103.06476). */
export function sequentialZ(users: number, alpha = ALPHA, planned = TUNED_FOR): number {
  const k = (users * (-2 * Math.log(alpha) + Math.log(1 - 2 * Math.log(alpha)))) / planned
  return Math.sqrt((2 * (k + 1) * Math.log(Math.sqrt(k + 1) / alpha)) / k)
}
