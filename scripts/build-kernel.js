import {readFile, writeFile} from 'node:fs/promises'
import asc from 'assemblyscript/asc'

const ROUNDS = /^ {2}for \(let t = 0; t < 80; t\+\+\) \{\n([^]*?)\n {2}\}$/m

/** Compiles the SHA-1 kernel, with its rounds unrolled: neither AssemblyScript nor V8 unrolls a loop this long. */
export async function buildKernel(source, target) {
  const text = await readFile(source, 'utf8')
  if (!ROUNDS.test(text)) throw new Error(`The loop over the rounds is not where it was in ${source}.`)
  const unrolled = text.replace(ROUNDS, (_, body) =>
    Array.from({length: 80}, (_, t) => `{\nconst t = ${t}\n${body}\n}`).join('\n'),
  )
  const {error, stderr, binary} = await asc.compileString(unrolled, {
    optimizeLevel: 3,
    enable: ['simd'],
    runtime: 'stub',
    noAssert: true,
    // Enough for a block of usual IDs. Growing detaches a buffer, after which V8 checks every typed array access.
    initialMemory: 16,
  })
  if (error) throw new Error(stderr.toString())
  await writeFile(target, `export const KERNEL = '${Buffer.from(binary).toString('base64')}'\n`)
}
