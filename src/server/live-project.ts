import fs from 'node:fs'
import {setTimeout} from 'node:timers/promises'
import {discover} from '../formats/discover.js'
import {type LoadOptions, loadProject} from '../lint/load.js'
import {messageOf} from '../source/errors.js'
import {disk} from '../source/files.js'
import {Snapshot} from './snapshot.js'

const POLL_MS = 200
const STALE_AFTER_MS = 15 * 60_000

/** Polling sees what watchers miss: an editor's rename, a swapped symlink, a network drive. */
function fingerprint(paths: readonly string[]): string {
  try {
    const {files, context, lists} = discover(paths, disk)
    const stamps = [...files.map(({path}) => path), ...context.map(({path}) => path), ...lists].map((file) => {
      const {ino, size, mtimeMs, ctimeMs} = fs.statSync(file)
      return [file, ino, size, mtimeMs, ctimeMs]
    })
    return JSON.stringify(stamps)
  } catch (error) {
    return messageOf(error)
  }
}

export interface ReloadFailure {
  since: number
  message: string
}

/** The project in force. It follows the files, and a broken edit leaves the last good one in place. */
export class LiveProject {
  failure: ReloadFailure | undefined
  onReload: (failure: ReloadFailure | undefined) => void = () => {}
  private reloading = Promise.resolve()
  private queued = false
  private readonly timer: NodeJS.Timeout

  private constructor(
    private readonly paths: readonly string[],
    private readonly options: LoadOptions,
    public current: Snapshot,
    private loaded: string,
  ) {
    let seen = loaded
    this.timer = setInterval(() => {
      const [before, now] = [seen, (seen = fingerprint(paths))]
      // Files that are still changing may be half written.
      if (now === before && now !== this.loaded) void this.reload()
    }, POLL_MS).unref()
  }

  static async open(paths: readonly string[], options: LoadOptions): Promise<LiveProject> {
    const stamps = fingerprint(paths)
    return new LiveProject(paths, options, new Snapshot(await loadProject(paths, options)), stamps)
  }

  /** Whether reloading has been failing for so long that this server should be taken out of service. */
  get stale(): boolean {
    return this.failure !== undefined && Date.now() - this.failure.since >= STALE_AFTER_MS
  }

  reload(): Promise<void> {
    this.loaded = fingerprint(this.paths)
    if (this.queued) return this.reloading
    this.queued = true
    return (this.reloading = this.reloading.then(async () => {
      // Each load takes a later second than the last. Waiting keeps that from running ahead of the clock.
      await setTimeout(Math.min(1000, Math.max(0, this.current.loadedAt - Date.now())))
      this.queued = false
      try {
        this.current = new Snapshot(await loadProject(this.paths, this.options), this.current)
        this.failure = undefined
      } catch (error) {
        this.failure = {since: this.failure?.since ?? Date.now(), message: messageOf(error)}
      }
      this.onReload(this.failure)
    }))
  }

  close(): void {
    clearInterval(this.timer)
  }
}
