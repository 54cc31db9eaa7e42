import {type ChildProcess, fork} from 'node:child_process'
import {messageOf, UserError} from '../core/base/errors.js'
import {findModule} from '../project/disk/modules.js'
import {StoreError} from '../results/store/store.js'
import type {Tasks} from './worker.js'

export interface Call {
  id: number
  task: keyof Tasks
  args: unknown[]
}

export interface Reply {
  id: number
  result?: unknown
  failure?: {kind: keyof typeof FAILURES; message: string}
}

const FAILURES = {store: StoreError, user: UserError, bug: Error}

/**
 * Runs the tasks of worker.ts, one at a time, in a process that starts on first use and again after a crash.
 * A thread would not do: stopping one inside SQLite's driver aborts the whole server.
 */
export class Subprocess {
  private child: ChildProcess | undefined
  private readonly waiting = new Map<number, (reply: Omit<Reply, 'id'>) => void>()
  private calls = 0
  private stopped = false

  get started(): boolean {
    return this.child !== undefined
  }

  call<Task extends keyof Tasks>(
    task: Task,
    ...args: Parameters<Tasks[Task]>
  ): Promise<Awaited<ReturnType<Tasks[Task]>>> {
    const id = this.calls++
    return new Promise((resolve, reject) => {
      if (this.stopped) throw new StoreError('The server is shutting down.')
      this.waiting.set(id, ({result, failure}) =>
        failure
          ? reject(new FAILURES[failure.kind](failure.message))
          : resolve(result as Awaited<ReturnType<Tasks[Task]>>),
      )
      ;(this.child ??= this.start()).send?.({id, task, args} satisfies Call)
    })
  }

  /** Ends the process, whatever it is doing. Calls that are waiting fail. */
  stop(): void {
    this.stopped = true
    this.child?.kill('SIGKILL')
  }

  private start(): ChildProcess {
    const child = fork(findModule('#server-worker')!, {
      execArgv: ['--expose-gc'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
    const lost = (cause: string): void => {
      if (this.child !== child) return
      this.child = undefined
      child.kill('SIGKILL')
      const message = `A process of the server's stopped: ${cause}.`
      for (const settle of this.waiting.values()) settle({failure: {kind: 'store', message}})
      this.waiting.clear()
    }
    return child
      .on('message', ({id, ...reply}: Reply) => {
        this.waiting.get(id)?.(reply)
        this.waiting.delete(id)
      })
      .on('error', (error) => lost(messageOf(error)))
      .on('exit', (status, signal) => lost(signal ?? `exit status ${status}`))
  }
}
