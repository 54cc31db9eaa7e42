import {setImmediate} from 'node:timers/promises'
import {serialize} from 'node:v8'
import type {Snapshot} from '../snapshot.js'
import {Subprocess} from '../subprocess.js'

const PIECE = 50

/** A process with a copy of the project, so that no page costs assignment any time, or touches its evaluator. */
export class PageWorker {
  readonly process = new Subprocess()
  private turn: Promise<unknown> = Promise.resolve()

  /** Starts the process and sends it the project, ahead of the work. */
  prepare(snapshot: Snapshot): Promise<void> {
    return this.on(snapshot, () => Promise.resolve())
  }

  /** Does the work once the process holds this snapshot's project. */
  on<T>({project, loadedAt}: Snapshot, work: (process: Subprocess) => Promise<T>): Promise<T> {
    const result = this.turn.then(async () => {
      if ((await this.process.call('heldEdition')) !== loadedAt) {
        const pieces: Buffer[] = []
        for (let first = 0; first < project.experiments.length; first += PIECE) {
          pieces.push(serialize(project.experiments.slice(first, first + PIECE)))
          await setImmediate()
        }
        await this.process.call('hold', loadedAt, {...project, experiments: [], tests: [], operators: {}}, pieces)
      }
      return work(this.process)
    })
    this.turn = result.catch(() => {})
    return result
  }
}
