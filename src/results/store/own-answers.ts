// What a team's own store must give back. A report would turn anything else into wrong numbers.
import * as z from 'zod/mini'

/** The days of the years 1 to 9999. */
const day = z.int().check(z.minimum(-719_162), z.maximum(2_932_896))
const count = z.int().check(z.minimum(0))
const squares = z.number().check(z.minimum(0))
const [text, number] = [z.string(), z.number()]

const days = z
  .array(z.object({variant: text, day, participants: count, completions: count, label: z.nullish(text)}))
  .check(
    z.refine((rows) => {
      const spare = new Map<string, number>()
      for (const row of rows) spare.set(row.variant, (spare.get(row.variant) ?? 0) + row.participants - row.completions)
      return [...spare.values()].every((left) => left >= 0)
    }, 'gives a variant more completions than participants'),
  )
const sums = {n: count, active: count, y: number, yy: squares, x: number, xx: squares, xy: number}
const group = {
  days,
  values: z._default(z.array(z.object({variant: text, sum: number, squares})), []),
  metrics: z.optional(z.array(z.object({metric: text, variant: text, ...sums}))),
}

export const ANSWERS = {
  // The server does not read the count, and refusing stored events would have them sent again.
  record: z.optional(count),
  import: count,
  seed: z.unknown(),
  purge: z.object({dummy: count, real: count}),
  tally: z.object({
    ...group,
    dummy: z._default(z.boolean(), false),
    multipleExposures: z._default(count, 0),
    kinds: z._default(z.array(z.object({event: text, label: z._default(z.nullable(text), null)})), []),
    labelled: z.optional(z.array(z.object({variant: text, label: text}))),
    segments: z.optional(z.array(z.object({...group, by: text, value: z.nullable(text)}))),
    undated: z.optional(z.boolean()),
    warnings: z.optional(z.array(text)),
  }),
  close: z.unknown(),
}

/** A store that takes dummy data must say when it gives that, or it would be reported as real. */
export const SEEDABLE_TALLY = z.extend(ANSWERS.tally, {dummy: z.boolean()})

export function faultOf(issue: z.core.$ZodIssue): string {
  const place = issue.path.length > 0 ? z.core.toDotPath(issue.path) : 'it'
  if (issue.code === 'custom') return `${place} ${issue.message}`
  if (issue.code !== 'invalid_type') return `${place} is out of range`
  const kinds: Record<string, string> = {int: 'a whole number', array: 'an array', object: 'an object'}
  return `${place} must be ${kinds[issue.expected] ?? `a ${issue.expected}`}`
}
