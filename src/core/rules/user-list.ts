import {readUtf8, utf8} from '../base/utf8.js'
import type {UserList} from '../model/project.js'

/** 32-bit FNV-1a. */
export function fnv1a(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193)
  return hash
}

/** The slot that holds these bytes, or the empty one where they belong. */
export function findSlot({bytes, offsets, slots}: UserList, id: Uint8Array, start: number, end: number): number {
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
  if (list.hasHashed) return list.hasHashed(readUtf8(id, start, end))
  return list.slots[findSlot(list, id, start, end)] !== 0
}

export function listHas(list: UserList, id: string): boolean {
  const bytes = utf8(id)
  return listHasBytes(list, bytes, 0, bytes.length)
}

export function listSize(list: UserList): number {
  return list.offsets.length - 1
}

export function listMember({bytes, offsets}: UserList, index: number): string {
  return readUtf8(bytes, offsets[index]!, offsets[index + 1]!)
}
