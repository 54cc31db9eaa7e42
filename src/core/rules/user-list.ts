import type {UserList} from '../model/project.js'

const decoder = new TextDecoder('utf-8', {ignoreBOM: true})

/** 32-bit FNV-1a. */
export function fnv1a(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193)
  return hash
}

/** The slot that holds these bytes, or the empty one where they belong. */
function findSlot({bytes, offsets, slots}: UserList, id: Uint8Array, start: number, end: number): number {
  const hash = fnv1a(id, start, end)
  const mask = slots.length - 1
  for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
    const entry = slots[slot]!
    if (entry === 0) return slot
    let at = offsets[entry - 1]!
    if (offsets[entry]! - at !== end - start) continue
    let i = start
    while (i < end && bytes[at++] === id[i]) i++
    if (i === end) return slot
  }
}

export function listHasBytes(list: UserList, id: Uint8Array, start: number, end: number): boolean {
  return list.slots[findSlot(list, id, start, end)] !== 0
}

export function listHas(list: UserList, id: string): boolean {
  const bytes = Buffer.from(id)
  return listHasBytes(list, bytes, 0, bytes.length)
}

export function listSize(list: UserList): number {
  return list.offsets.length - 1
}

export function listMember({bytes, offsets}: UserList, index: number): string {
  return decoder.decode(bytes.subarray(offsets[index], offsets[index + 1]))
}

/** Collects IDs as bytes, so that a long list holds no strings. */
export class UserListBuilder {
  private readonly chunks: Buffer[] = []
  private count = 0

  add(ids: string[]): void {
    // NUL ends each ID, since no text that was read can hold one.
    if (ids.length > 0) this.chunks.push(Buffer.from(`${ids.join('\0')}\0`))
    this.count += ids.length
  }

  build(): UserList {
    const all = Buffer.concat(this.chunks)
    const list: UserList = {
      bytes: new Uint8Array(all.length - this.count),
      offsets: new Int32Array(this.count + 1),
      slots: new Int32Array(2 ** Math.ceil(Math.log2(2 * this.count + 2))),
    }
    let size = 0
    for (let start = 0, end = 0; start < all.length; start = ++end) {
      while (all[end] !== 0) end++
      const slot = findSlot(list, all, start, end)
      if (list.slots[slot] !== 0) continue
      let at = list.offsets[size]!
      for (let i = start; i < end; i++) list.bytes[at++] = all[i]!
      list.slots[slot] = ++size
      list.offsets[size] = at
    }
    return {...list, offsets: list.offsets.subarray(0, size + 1)}
  }
}
