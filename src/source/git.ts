import {spawnSync} from 'node:child_process'
import path from 'node:path'
import {codeOf, UserError} from './errors.js'
import {disk, type FileSystem} from './files.js'
import {quote} from './words.js'

/** No shell is involved, and what the user typed never stands where git reads options. */
function git(folder: string, args: string[], input?: string): {ok: boolean; output: Buffer; complaint: string} {
  const {error, status, stdout, stderr} = spawnSync('git', args, {cwd: folder, input, maxBuffer: Infinity})
  if (error)
    throw new UserError(
      codeOf(error) === 'ENOENT'
        ? 'Comparing with a git ref needs git, which is not on the PATH.'
        : `Cannot run git: ${error.message}`,
    )
  return {ok: status === 0, output: stdout, complaint: stderr.toString().trim()}
}

/** The files of a commit, under the paths that they have in the working tree, which is not touched. */
export function filesAtRef(ref: string, folder: string): FileSystem {
  const inside = git(folder, ['rev-parse', '--show-prefix'])
  if (!inside.ok)
    throw new UserError(
      `${folder === '.' ? 'This folder' : disk.display(folder)} is not in a git repository, so there is no ${quote(ref)} to compare with.`,
      inside.complaint,
    )
  const resolved = ref.startsWith('-')
    ? undefined
    : git(folder, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`])
  if (!resolved?.ok)
    throw new UserError(`Git knows no commit ${quote(ref)}.`, 'In a shallow clone, as CI makes, fetch it first.')
  const commit = resolved.output.toString().trim()
  const prefix = inside.output.toString().replace(/\n$/, '')

  const objects = new Map<string, {type: string; content: Buffer}>()
  const inRepository = (file: string): string =>
    path.posix.join(prefix, path.relative(folder, file).replaceAll(path.sep, '/')).replace(/^\.$|\/$/, '')
  const read = (file: string): {type: string; content: Buffer} => {
    const name = inRepository(file)
    if (name.startsWith('..') || name.includes('\n')) return {type: 'missing', content: Buffer.alloc(0)}
    if (!objects.has(name)) {
      const {output} = git(folder, ['cat-file', '--batch', '--follow-symlinks'], `${commit}:${name}\n`)
      const headerEnd = output.indexOf('\n')
      const [, type = 'missing'] = /^[\da-f]+ (blob|tree) \d+$/.exec(output.toString('utf8', 0, headerEnd)) ?? []
      objects.set(name, {
        type,
        content: type === 'tree' ? output.subarray(0, output.indexOf(' ')) : output.subarray(headerEnd + 1, -1),
      })
    }
    return objects.get(name)!
  }
  return {
    kind: (file) => (({blob: 'file', tree: 'folder'}) as const)[read(file).type],
    list(directory) {
      const {output} = git(folder, ['ls-tree', '--full-tree', '--name-only', '-z', read(directory).content.toString()])
      return output.toString().split('\0').filter(Boolean).sort()
    },
    chunks: (file) => [read(file).content],
    display: (file) => `${ref}:./${disk.display(file)}`,
  }
}
