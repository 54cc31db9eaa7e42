import {setTimeout} from 'node:timers/promises'
import {messageOf, UserError} from '../../core/base/errors.js'
import type {Project} from '../../core/model/project.js'
import {type LoadOptions, loadProject} from '../../project/load.js'
import {Snapshot} from '../snapshot.js'
import {Subprocess} from '../subprocess.js'
import {anyDeleted, type FileStates, fileStates, signOfFailedSave} from './file-states.js'
import {unpack} from './parcel.js'

const POLL_MS = 200
const LONGEST_POLL_MS = 1000
/** A file that is gone may be on its way back, as during a checkout. */
const DELETION_GRACE_MS = 1000
/** Looking at more would hold requests up, so the loader does it. */
const MANY_FILES = 200
const STALE_AFTER_MS = 15 * 60_000

export interface ReloadFailure {
  since: number
  message: string
}

/** The project in force. It follows the files, and a broken edit leaves the last good one in place. */
export class LiveProject {
  failure: ReloadFailure | undefined
  onReload: (failure: ReloadFailure | undefined) => void = () => {}
  /** Throws if a project that loaded must not come into force. */
  vet: (next: Project) => void = () => {}
  private readonly loader = new Subprocess()
  private reloading = Promise.resolve()
  private tried: string
  private readonly closer = new AbortController()
  /** Tells whatever else works on the project that the server is stopping. */
  readonly closing = this.closer.signal
  private asked: Promise<void> | undefined

  private constructor(
    readonly paths: readonly string[],
    readonly options: LoadOptions,
    public current: Snapshot,
    private inForce: FileStates,
  ) {
    this.tried = inForce.fingerprint
    void this.watch()
  }

  static async open(paths: readonly string[], options: LoadOptions): Promise<LiveProject> {
    const files = fileStates(paths)
    return new LiveProject(paths, options, new Snapshot(await loadProject(paths, options)), files)
  }

  /** Whether reloading has been failing for so long that this server should be taken out of service. */
  get stale(): boolean {
    return this.failure !== undefined && Date.now() - this.failure.since >= STALE_AFTER_MS
  }

  /** Reloads because someone asked, whether or not the files changed. */
  reload(): Promise<void> {
    return (this.asked ??= this.inTurn(() => {
      this.asked = undefined
      return this.load(true)
    }))
  }

  close(): void {
    this.closer.abort()
    this.loader.stop()
  }

  private async watch(): Promise<void> {
    let [seen, since, pause] = [this.tried, 0, POLL_MS]
    for (;;) {
      await setTimeout(pause, undefined, {ref: false})
      if (this.closing.aborted) return
      const started = performance.now()
      const now = await this.look()
      // Looking at thousands of files takes a while, and must stay a small part of the server's time.
      pause = Math.min(LONGEST_POLL_MS, Math.max(POLL_MS, 5 * (performance.now() - started)))
      // Files that are still changing may be half written.
      if (now.fingerprint !== seen) [seen, since] = [now.fingerprint, started]
      else if (seen !== this.tried && (started - since >= DELETION_GRACE_MS || !anyDeleted(this.inForce, now)))
        await this.inTurn(() => this.load(false, seen))
    }
  }

  private async look(): Promise<FileStates> {
    const here = (): FileStates => fileStates(this.paths)
    return (this.inForce.files?.size ?? 0) > MANY_FILES
      ? this.loader.call('fileStates', this.paths).catch(here)
      : here()
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    return (this.reloading = this.reloading.then(work))
  }

  /** Gives up if the files are not, or do not stay, as `settled` has them: the next look finds the change. */
  private async load(asked: boolean, settled?: string): Promise<void> {
    const files = await this.look()
    if (settled !== undefined && (files.fingerprint !== settled || settled === this.tried)) return
    try {
      const sign = signOfFailedSave(this.inForce, files, asked)
      if (sign) throw new UserError(sign)
      const parcel = await this.loader.call('load', this.paths, this.options)
      if ((await this.look()).fingerprint !== files.fingerprint) return
      const assigner = await unpack(parcel, this.current.project.operators)
      this.vet(assigner.project)
      // Each load takes a later second than the last. Waiting keeps that from running ahead of the clock.
      await setTimeout(Math.min(1000, Math.max(0, this.current.loadedAt - Date.now())))
      this.current = new Snapshot(assigner.project, this.current, assigner)
      this.inForce = files
      this.failure = undefined
    } catch (error) {
      this.failure = {since: this.failure?.since ?? Date.now(), message: messageOf(error)}
    }
    this.tried = files.fingerprint
    if (!this.closing.aborted) this.onReload(this.failure)
  }
}
