import {KERNEL} from '#sha1-kernel'
import type {Digest} from '../../core/runtimes/hashing/text-column.js'

interface Kernel {
  memory: WebAssembly.Memory
  freeMemory(): number
  hashRows(
    parts: number,
    partsEnd: number,
    rows: number,
    count: number,
    even: boolean,
    scratch: number,
    stride: number,
    out: number,
  ): void
}

/** As in kernel.as.ts. */
const BATCH = 16
const PAGE = 65536
/** Below this, copying in a loop is cheaper than making a view to copy from. */
const SHORT = 64

const aligned = (size: number): number => (size + 63) & ~63

function loadKernel(): Kernel | undefined {
  if (typeof WebAssembly === 'undefined') return undefined
  const binary = Buffer.from(KERNEL, 'base64')
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Kernel
  } catch {
    // The processor lacks SIMD, or a limit on address space refuses the memory.
    return undefined
  }
}

function copy<T extends Uint8Array | Int32Array>(from: T, length: number, to: T, at: number): void {
  if (length > SHORT) to.set(from.subarray(0, length), at)
  else for (let i = 0; i < length; i++) to[at + i] = from[i]!
}

/** SHA-1 in WebAssembly, if this machine can run it. */
export function simdSha1(): Digest | undefined {
  const kernel = loadKernel()
  if (!kernel) return undefined
  const out = aligned(kernel.freeMemory())
  let bytes = new Uint8Array(kernel.memory.buffer)
  let words = new Int32Array(kernel.memory.buffer)
  let result = words.subarray(out >> 2)

  return (parts, {rows, count}) => {
    if (count === 0) return result
    const rowsUsed = rows[count - 1]! + 1
    const rowsAt = out + aligned(8 * count + 32)
    const partsAt = rowsAt + aligned(4 * count)
    const scratch = partsAt + aligned(12 * parts.length)
    let longest = 0
    let dataSize = 0
    let even = true
    for (const part of parts) {
      const length = part.mask ? rowsUsed : 1
      longest += part.longest
      even &&= part.offsets[length] === length * part.longest
      dataSize += aligned(4 * length + 4) + aligned(part.offsets[length]! + 16)
    }
    // The padding may write 68 bytes past a message.
    const stride = aligned(longest + 72)
    let free = scratch + stride * Math.min(BATCH, (count + 3) & ~3)
    if (free + dataSize > bytes.length) {
      kernel.memory.grow(Math.ceil((free + dataSize - bytes.length) / PAGE))
      bytes = new Uint8Array(kernel.memory.buffer)
      words = new Int32Array(kernel.memory.buffer)
      result = words.subarray(out >> 2)
    }

    copy(rows, count, words, rowsAt >> 2)
    let entry = partsAt >> 2
    for (const part of parts) {
      const length = part.mask ? rowsUsed : 1
      const data = free + aligned(4 * length + 4)
      copy(part.offsets, length + 1, words, free >> 2)
      copy<Uint8Array>(part.bytes, part.offsets[length]!, bytes, data)
      words[entry++] = data
      words[entry++] = free
      words[entry++] = part.mask
      free = data + aligned(part.offsets[length]! + 16)
    }
    kernel.hashRows(partsAt, entry << 2, rowsAt, count, even, scratch, stride, out)
    return result
  }
}
