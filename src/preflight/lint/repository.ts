import path from 'node:path'
import {disk} from '../../project/disk/files.js'
import type {LintResult} from './lint.js'

/** The nearest checkout around a folder; without one, as after a download, the workspace of GitHub Actions. */
function repositoryAround(start: string): string {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (disk.kind(path.join(folder, '.git'))) return folder
    if (folder === path.dirname(folder)) break
  }
  const workspace = process.env.GITHUB_WORKSPACE
  return workspace && !path.relative(workspace, start).startsWith('..') ? workspace : start
}

/** GitHub places findings by paths from the repository's root, whatever folder a step runs in. */
export function withRepositoryPaths(result: LintResult): LintResult {
  const root = repositoryAround(process.cwd())
  const fromRoot = (file: string): string => path.relative(root, file).replaceAll(path.sep, '/')
  return {...result, diagnostics: result.diagnostics.map((found) => ({...found, file: fromRoot(found.file)}))}
}
