import {randomBytes} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {fileError} from '../../core/base/errors.js'

export type FileContent = readonly [file: string, content: string | Buffer]

/** A write that has been prepared, and has changed nothing yet. */
interface Staged {
  commit(): void
  undo(): void
}

function writing<T>(file: string, step: () => T): T {
  try {
    return step()
  } catch (error) {
    throw fileError('write', file, error)
  }
}

/** For cleaning up, where a second failure would hide the first. */
function quietly(step: () => void): void {
  try {
    step()
  } catch {
    // The first failure is the one to report.
  }
}

function stage([file, content]: FileContent, undoable: boolean, temporaries: string[]): Staged {
  const existing = fs.statSync(file, {throwIfNoEntry: false})
  // A device or a pipe, such as /dev/stdout, cannot be replaced.
  if (existing && !existing.isFile()) return {commit: () => fs.writeFileSync(file, content), undo() {}}
  const target = existing ? fs.realpathSync(file) : file
  fs.mkdirSync(path.dirname(target), {recursive: true})
  const beside = (bytes: string | Buffer): string => {
    // The target's own name may already be as long as a name can be.
    const temporary = path.join(path.dirname(target), `.${randomBytes(6).toString('hex')}.tmp`)
    temporaries.push(temporary)
    fs.writeFileSync(temporary, bytes, {mode: existing?.mode, flush: true})
    if (existing) fs.chmodSync(temporary, existing.mode)
    return temporary
  }
  const replacement = beside(content)
  const backup = existing && undoable ? beside(fs.readFileSync(target)) : undefined
  return {
    commit: () => fs.renameSync(replacement, target),
    undo: () => (backup ? fs.renameSync(backup, target) : fs.rmSync(target)),
  }
}

/** Writes all the files, or leaves them all as they were. Each is replaced in one step. */
export function writeAll(files: readonly FileContent[]): void {
  const temporaries: string[] = []
  const done: Staged[] = []
  try {
    const staged = files.map((each, i) => writing(each[0], () => stage(each, i < files.length - 1, temporaries)))
    for (const [i, write] of staged.entries()) {
      writing(files[i]![0], () => write.commit())
      done.push(write)
    }
  } catch (error) {
    for (const write of done) quietly(() => write.undo())
    throw error
  } finally {
    for (const temporary of temporaries) quietly(() => fs.rmSync(temporary, {force: true}))
  }
}

/** Replaces a file in one step, so that a reader or a crash finds the old content or the new. */
export function writeAtomically(file: string, content: string | Buffer): void {
  writeAll([[file, content]])
}
