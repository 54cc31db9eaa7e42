import fs from 'node:fs'
import path from 'node:path'
import {UserError} from '../../core/base/errors.js'
import {quote} from '../../core/base/words.js'
import {disk, type FileSystem} from './files.js'
import {
  filesLeftOut,
  git,
  isIgnored,
  recordsOf,
  type Repository,
  repositoryAround,
  repositoryForRefs,
  stepsTo,
} from './repository.js'

const KINDS = {'040000': 'folder', '120000': 'link', '160000': 'submodule'} as Record<string, Entry['kind']>
const MOST_LINKS = 40
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\//
const FETCH = 'In a partial clone, git must be able to fetch it.'

/** Something in a commit. */
interface Entry {
  kind: 'file' | 'folder' | 'link' | 'submodule'
  id: string
  /** Where it would stand in the working tree. */
  place: string
  repository: Repository
  children?: Map<string, Entry>
}

/**
 * The files of a commit, under the paths that they have in the working tree, which is not touched.
 * A path is absent only if the commit is seen not to hold it. Whatever cannot be read is an error.
 */
export class CommitFiles implements FileSystem {
  private readonly root: Entry

  /** `folder` is where the project lies now. */
  constructor(
    readonly ref: string,
    folder: string,
  ) {
    const repository = repositoryForRefs(folder)
    if (typeof repository === 'string')
      throw new UserError(
        `${folder === '.' ? 'This folder' : disk.display(folder)} is not in a git repository, so there is no ${quote(ref)} to compare with.`,
        repository,
      )
    const id = ref.startsWith('-')
      ? ''
      : git(repository, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`)
          .output.toString()
          .trim()
    if (!/^[\da-f]+$/.test(id))
      throw new UserError(`Git knows no commit ${quote(ref)}.`, 'In a shallow clone, as CI makes, fetch it first.')
    this.root = {kind: 'folder', id, place: repository.top, repository}
  }

  kind(file: string): 'file' | 'folder' | undefined {
    // What lies around the repository has no history, and is the same for both sides.
    return this.holds(file) ? (this.find(file)?.kind as 'file' | 'folder' | undefined) : disk.kind(file)
  }

  list(folder: string): string[] {
    return this.holds(folder) ? [...this.childrenOf(this.find(folder)!).keys()].sort() : disk.list(folder)
  }

  chunks(file: string): ReturnType<FileSystem['chunks']> {
    if (!this.holds(file)) return disk.chunks(file)
    const {repository, place, id} = this.find(file)!
    const name = stepsTo(place, repository.top)!.join('/')
    const {ok, output, complaint} = git(repository, 'cat-file', '--filters', `--path=${name}`, id)
    // Git only complains of a filter that fails, and then gives what it stored.
    if (!ok || /^error: /m.test(complaint))
      throw this.unreadable(place, 'git cannot give its content', complaint || FETCH)
    if (LFS_POINTER.test(output.toString('latin1', 0, 64)))
      throw this.unreadable(place, 'it is a pointer to a file in Git LFS', 'Install Git LFS, and fetch that file.')
    return [output]
  }

  display(file: string): string {
    return `${this.ref}:./${disk.display(file)}`
  }

  /** Whether the path lies in the repository. */
  holds(file: string): boolean {
    return stepsTo(path.resolve(file), this.root.place) !== undefined
  }

  ignores(file: string): boolean {
    return isIgnored(this.root.repository, file)
  }

  /** The commit's files that are no longer on the disk, unless a sparse checkout merely hides them. */
  vanished(): string[] {
    const {repository, id, place} = this.root
    const listing = git(repository, 'ls-tree', '-r', '-z', '--name-only', id)
    if (!listing.ok) throw this.unreadable(place, 'git cannot list it', listing.complaint)
    const hidden = new Set(filesLeftOut(place))
    return recordsOf(listing)
      .filter((name) => !hidden.has(name))
      .map((name) => path.join(place, name))
      .filter((file) => !fs.existsSync(file))
  }

  private unreadable(place: string, cause: string, hint: string): UserError {
    return new UserError(`Cannot read ${this.display(place)}: ${cause}.`, hint)
  }

  private find(file: string): Entry | undefined {
    return this.walk([this.root], stepsTo(path.resolve(file), this.root.place)!, 0)?.at(-1)
  }

  /** Extends a trail of entries that starts at the root, through links and submodules. */
  private walk(start: Entry[], steps: string[], links: number): Entry[] | undefined {
    let trail = start
    for (const step of steps) {
      const folder = trail.at(-1)
      if (folder?.kind !== 'folder') return undefined
      if (step === '..') trail = trail.slice(0, -1)
      if (['', '.', '..'].includes(step)) continue
      const entry = this.childrenOf(folder).get(step)
      if (!entry) return undefined
      if (entry.kind === 'submodule') this.enter(entry)
      trail = entry.kind === 'link' ? this.follow(entry, trail, links + 1) : [...trail, entry]
    }
    return trail
  }

  private follow({repository, id, place}: Entry, trail: Entry[], links: number): Entry[] {
    const {ok, output, complaint} = git(repository, 'cat-file', 'blob', id)
    if (!ok) throw this.unreadable(place, 'git cannot give its content', complaint || FETCH)
    const target = output.toString()
    const [start, steps] = path.isAbsolute(target)
      ? [[this.root], stepsTo(target, this.root.place)]
      : [trail, target.split('/')]
    const end = steps && links <= MOST_LINKS ? this.walk(start, steps, links) : undefined
    if (end?.length) return end
    const hint = 'Put a copy of the old side in a folder, and run "experiment diff OLD NEW".'
    throw this.unreadable(place, `it is a link to ${target}, which that commit does not hold`, hint)
  }

  /** Turns a submodule's entry into the top folder of its commit. */
  private enter(entry: Entry): void {
    const {place, id, repository: outer} = entry
    // Git keeps the history of a submodule that has left the working tree.
    const kept = {top: outer.top, gitFolder: path.join(outer.gitFolder, 'modules', path.relative(outer.top, place))}
    const repository = [repositoryAround(place), kept].find(
      (each): each is Repository => typeof each !== 'string' && git(each, 'cat-file', '-e', `${id}^{commit}`).ok,
    )
    if (!repository) {
      const hint = 'Run "git submodule update --init", and fetch that commit in the submodule.'
      throw this.unreadable(place, `it is a submodule, whose commit ${id.slice(0, 12)} is not here`, hint)
    }
    Object.assign(entry, {kind: 'folder', repository})
  }

  private childrenOf(folder: Entry): Map<string, Entry> {
    if (folder.children) return folder.children
    const {repository, id, place} = folder
    const listing = git(repository, 'ls-tree', '-z', id)
    if (!listing.ok) throw this.unreadable(place, 'git cannot list it', listing.complaint || FETCH)
    const children = recordsOf(listing).map((record): [string, Entry] => {
      const [, mode = '', object = '', name = ''] = /^(\d+) \w+ (\w+)\t(.*)$/s.exec(record)!
      return [name, {kind: KINDS[mode] ?? 'file', id: object, place: path.join(place, name), repository}]
    })
    return (folder.children = new Map(children))
  }
}
