const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', {ignoreBOM: true})

// Copying ASCII by hand beats a call into the encoder or decoder for text as short as an ID.

/** Writes text at `start`, where there must be room for three bytes a character. Gives where it ends. */
export function writeUtf8(text: string, bytes: Uint8Array, start: number): number {
  let i = 0
  for (let code; i < text.length && (code = text.charCodeAt(i)) < 0x80; i++) bytes[start + i] = code
  return start + i + (i < text.length ? encoder.encodeInto(text.slice(i), bytes.subarray(start + i)).written : 0)
}

export function readUtf8(bytes: Uint8Array, start: number, end: number): string {
  let text = ''
  for (; start < end && bytes[start]! < 0x80; start++) text += String.fromCharCode(bytes[start]!)
  return start < end ? text + decoder.decode(bytes.subarray(start, end)) : text
}

export function utf8(text: string): Uint8Array {
  const bytes = new Uint8Array(3 * text.length)
  return bytes.subarray(0, writeUtf8(text, bytes, 0))
}
