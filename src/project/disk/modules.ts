import {createRequire} from 'node:module'
import path from 'node:path'

/** `require`, as this package's own files have it. In an app's bundle that was deployed without the package, it is the app's. */
function ownRequire(): NodeJS.Require {
  // A CommonJS bundle has no `import.meta`.
  const here = (import.meta.url as string | undefined) ?? path.resolve(__filename)
  try {
    return createRequire(createRequire(here).resolve('experiment-ops/package.json'))
  } catch {
    return createRequire(here)
  }
}

/** Where a dependency, or an entry of package.json's `imports`, lies, if it is on the disk. */
export function findModule(specifier: string): string | undefined {
  try {
    return ownRequire().resolve(specifier)
  } catch {
    return undefined
  }
}

/** Loads a dependency from the disk, out of a bundler's sight. Undefined if it is not there. */
export function installedModule<T>(specifier: string): T | undefined {
  return findModule(specifier) === undefined ? undefined : (ownRequire()(specifier) as T)
}
