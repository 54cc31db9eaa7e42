import {UserError} from '../../core/base/errors.js'
import {forShell, quote} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'
import {projectAround} from '../../project/discover.js'
import {disk} from '../../project/disk/files.js'
import {type LoadOptions, loadProject} from '../../project/load.js'
import {namesIn} from './simulate.js'

/** As `loadProject`, but tells a name in the project apart from a missing file, since other commands take names there. */
export async function loadToSimulate(paths: string[], options: LoadOptions): Promise<Project> {
  const missing = paths.find((file) => !disk.kind(file))
  if (missing !== undefined) {
    const others = paths.filter((file) => disk.kind(file))
    const around = await loadProject(others.length > 0 ? others : projectAround('.', disk), options).catch(
      () => undefined,
    )
    if (around && namesIn(around).has(missing)) {
      throw new UserError(
        `There is no file or folder ${disk.display(missing)}, but the project has something named ${quote(missing)}.`,
        `To simulate it alone, pass --only ${forShell(missing)}.`,
      )
    }
  }
  return loadProject(paths, options)
}
