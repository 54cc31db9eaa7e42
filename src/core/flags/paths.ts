import type {Flag} from '../model/flag.js'

/** The names by which a flag's attributes can be supplied: each path, and each map on the way to it, outermost first. */
export function flagInputs({unit, reads, draws}: Flag): string[] {
  const paths = [unit, ...reads.keys(), ...draws.flatMap(({units}) => units)]
  const names = paths.flatMap((path) => path.split('.').map((_, last, keys) => keys.slice(0, last + 1).join('.')))
  return [...new Set(names)]
}
