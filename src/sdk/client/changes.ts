import {fullName, type Payload} from '../shared/payload.js'

export type ChangeType = 'join' | 'leave' | 'change'

export interface Change {
  type: ChangeType
  kind: 'experiment' | 'rule' | 'control'
  name: string
  /** Null on leaving. */
  label: string | null
  /** Null on joining. */
  previousLabel: string | null
}

type Memberships = Map<string, {label: string | null; variant?: string | null}>

function membershipsIn(payload: Payload | undefined, kind: Change['kind']): Memberships {
  if (kind !== 'experiment')
    return new Map(Object.entries(payload?.labels?.[`${kind}s`] ?? {}).map(([name, label]) => [name, {label}]))
  const enrolled = Object.entries(payload?.experiments ?? {}).filter(([, state]) => state.enrolled)
  return new Map(
    enrolled.map(([name, state]) => [fullName(name, state), {label: state.label ?? null, variant: state.variant}]),
  )
}

/** A user joins and leaves experiments and rules. Everyone has every control, so those only change. */
export function changesBetween(before: Payload | undefined, after: Payload): Change[] {
  return (['experiment', 'rule', 'control'] as const).flatMap((kind) => {
    const [old, current] = [membershipsIn(before, kind), membershipsIn(after, kind)]
    return [...new Set([...old.keys(), ...current.keys()])].flatMap((name): Change[] => {
      const [a, b] = [old.get(name), current.get(name)]
      const same = a && b && a.label === b.label && a.variant === b.variant
      const type = !a ? 'join' : !b ? 'leave' : 'change'
      return same || (kind === 'control' && type !== 'change')
        ? []
        : [{type, kind, name, label: b?.label ?? null, previousLabel: a?.label ?? null}]
    })
  })
}
