import {flagd, flagdLegacy} from '../../src/core/flags/flagd/index.js'
import {flagLibraries} from '../../src/project/flag-libraries.js'
import {readFlagd} from '../../src/project/formats/flags/flagd.js'
import {parseDocument} from '../../src/project/source/document.js'

/** Reads a definition, given as data or as YAML. */
export function readDefinition(definition, runtime = 'flagd') {
  const problems = []
  const report = (problem) => problems.push(problem)
  const file =
    typeof definition === 'string'
      ? {path: 'flags.yaml', text: definition}
      : {path: 'flags.json', text: JSON.stringify(definition)}
  return {flags: readFlagd(parseDocument(file, report), runtime, report, flagLibraries), problems}
}

/** A function from a context to the flag's variant and reason. */
export function deciderOf(flag, now = 0) {
  let context
  const compiled = (flag.runtime === 'flagd' ? flagd : flagdLegacy).compile(flag, {
    attribute: (name) => () => (Object.hasOwn(context, name) ? context[name] : undefined),
    libraries: flagLibraries,
    now,
    picks: flag.draws.map(() => new Int32Array(1)),
  })
  return (given) => {
    context = given
    return {variant: flag.variants[compiled.decide(0)]?.name, reason: compiled.reason()}
  }
}

export const flagWith = (targeting, more = {}) => ({
  state: 'ENABLED',
  variants: {a: 1, b: 2, c: 3, true: 4, false: 5},
  defaultVariant: 'c',
  targeting,
  ...more,
})
