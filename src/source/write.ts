import fs from 'node:fs'
import path from 'node:path'
import {fileError} from './errors.js'

/** Replaces a file in one step, so that a reader or a crash finds the old content or the new. */
export function writeAtomically(file: string, content: string | Buffer): void {
  let temporary: string | undefined
  try {
    const existing = fs.statSync(file, {throwIfNoEntry: false})
    // A device or a pipe, such as /dev/stdout, cannot be replaced.
    if (existing && !existing.isFile()) return fs.writeFileSync(file, content)
    const target = existing ? fs.realpathSync(file) : file
    fs.mkdirSync(path.dirname(target), {recursive: true})
    temporary = path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}.tmp`)
    fs.writeFileSync(temporary, content, {mode: existing?.mode, flush: true})
    if (existing) fs.chmodSync(temporary, existing.mode)
    fs.renameSync(temporary, target)
  } catch (error) {
    if (temporary) fs.rmSync(temporary, {force: true})
    throw fileError('write', file, error)
  }
}
