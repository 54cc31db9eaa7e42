// How each system salts a namespace's members and gives out their segments. A bundle holds only the results.
import type {MemberStyle} from './runtime.js'

const REFERENCE: MemberStyle = {
  memberSalt: (salt, member) => `${salt}.${member}`,
  allocationPrefix: (salt) => `${salt}.sampled_segments.`,
  take(free, taken) {
    const gone = new Set(taken)
    return free.filter((segment) => !gone.has(segment))
  },
  release: (free, freed) => [...free, ...freed].sort((a, b) => a - b),
}

/** The reference keeps free segments in a Python set, whose order varies from Python 3.7 on. */
export const PYTHON_MEMBERS: MemberStyle = {...REFERENCE, unstableAfterRelease: true}

/** Each drawn segment, in drawn order, is overwritten by the pool's last one. */
function take(free: number[], taken: number[]): number[] {
  const pool = [...free]
  const places = new Map(pool.map((segment, place) => [segment, place]))
  for (const segment of taken) {
    const place = places.get(segment)!
    const last = pool.pop()!
    if (last === segment) continue
    pool[place] = last
    places.set(last, place)
  }
  return pool
}

export const JS_MEMBERS: MemberStyle = {
  ...REFERENCE,
  memberSalt: (salt, member) => `${salt}-${member}`,
  take,
  release: (free, freed) => [...free, ...freed],
}

export const GO_MEMBERS: MemberStyle = {
  ...REFERENCE,
  allocationPrefix: (salt) => `${salt}.${salt}.`,
  memberSalt: (salt, member) => `${salt}.${salt}-${member}`,
  removalWarning: 'planout-golang crashes for users whose segment was freed and not given out again.',
  returnWarning: 'In planout-golang, a member that is added again regains its old segments.',
}

export const CHOICES_MEMBERS: MemberStyle = {...REFERENCE, memberSalt: (salt) => salt}
