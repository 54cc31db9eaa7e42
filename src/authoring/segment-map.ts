import type {Namespace} from '../core/model/project.js'

/** A stretch of a namespace's segments, and how much of it one member holds. All are fractions. */
export interface Patch {
  from: number
  width: number
  share: number
  /** The share of the stretch that earlier members hold. */
  above: number
}

export interface SegmentMap {
  name: string
  description: string
  segments: number
  free: number
  /** The most segments that one column of the map stands for. */
  perColumn: number
  members: {name: string; segments: number; patches: Patch[]}[]
}

const MOST_COLUMNS = 200
/** With many members the columns get wider, so that the map stays small. */
const MOST_PATCHES = 2000

/** Who holds which segments, in a picture whose size does not grow with their number. */
export function segmentMap({name, description, segments, members}: Namespace): SegmentMap {
  const room = Math.max(1, Math.floor(MOST_PATCHES / Math.max(1, members.length)))
  const perColumn = segments <= MOST_COLUMNS ? 1 : Math.ceil(segments / Math.min(MOST_COLUMNS, room))
  const filled = new Map<number, number>()
  const mapped = members.map((member) => {
    const counts = new Map<number, number>()
    for (const segment of member.segments) {
      const start = segment - (segment % perColumn)
      counts.set(start, (counts.get(start) ?? 0) + 1)
    }
    const patches = [...counts].map(([start, count]) => {
      const [size, before] = [Math.min(perColumn, segments - start), filled.get(start) ?? 0]
      filled.set(start, before + count)
      return {from: start / segments, width: size / segments, share: count / size, above: before / size}
    })
    return {name: member.name, segments: member.segments.length, patches}
  })
  const free = mapped.reduce((left, member) => left - member.segments, segments)
  return {name, description, segments, free, perColumn, members: mapped}
}
