import {createRequire} from 'node:module'

/** `import()`, for a module that is not bundled. bin/import.cjs says why it is not written directly. */
export function importModule<T>(specifier: string): Promise<T> {
  return (createRequire(import.meta.url)('#import') as (specifier: string) => Promise<T>)(specifier)
}
