import type {RE2JS} from 're2js'
import {UserError} from '../core/base/errors.js'
import type {FlagLibraries} from '../core/flags/runtime.js'
import {installedModule} from './disk/modules.js'
import {toRe2} from './regex-dialect.js'

interface Version {
  compare(other: Version): number
}

function late<T>(specifier: string): () => T {
  let loaded: T | undefined
  return () => {
    loaded ??= installedModule<T>(specifier)
    if (!loaded) throw new UserError(`This flag needs the package "${specifier}", which is not installed.`)
    return loaded
  }
}

const re2js = late<{RE2JS: typeof RE2JS}>('re2js')
const parseVersion = late<(text: string) => Version | null>('semver/functions/parse.js')

/** Each package is loaded when a flag first needs it. */
export const flagLibraries: FlagLibraries = {
  regex(pattern, ignoreCase) {
    const {RE2JS: engine} = re2js()
    const respelt = toRe2(pattern)
    if (respelt === undefined) return undefined
    try {
      const compiled = engine.compile(respelt, ignoreCase ? engine.CASE_INSENSITIVE : 0)
      return (text) => compiled.matcher(text).find()
    } catch {
      return undefined
    }
  },
  compareVersions(a, b) {
    const [first, second] = [parseVersion()(a), parseVersion()(b)]
    return first && second ? first.compare(second) : undefined
  },
}
