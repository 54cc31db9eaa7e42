import {mkdtempSync, rmSync} from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {fileError} from '../../../core/base/errors.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const folders = new Set<string>()

function removeAll(): void {
  for (const folder of folders) rmSync(folder, {recursive: true, force: true})
}

/** A signal that nobody else handles ends the process without its `exit` event. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return
  removeAll()
  process.off(signal, onSignal).kill(process.pid, signal)
}

function watchProcess(change: 'on' | 'off'): void {
  process[change]('exit', removeAll)
  for (const signal of SIGNALS) process[change](signal, onSignal)
}

/** A private folder for copies of users' data, which goes even if the process is interrupted. */
export class Scratch {
  private readonly folder: string
  private count = 0

  constructor() {
    try {
      this.folder = mkdtempSync(path.join(os.tmpdir(), 'experiment-'))
    } catch (error) {
      throw fileError('write', `in the temporary folder ${os.tmpdir()}`, error)
    }
    if (folders.size === 0) watchProcess('on')
    folders.add(this.folder)
  }

  newPath(): string {
    return path.join(this.folder, String(this.count++))
  }

  remove(): void {
    rmSync(this.folder, {recursive: true, force: true})
    if (folders.delete(this.folder) && folders.size === 0) watchProcess('off')
  }
}
