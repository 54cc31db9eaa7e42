import type {Experiment, Project} from '../../model/project.js'
import type {ScriptNode} from '../../model/script.js'
import {toCompiled} from '../../planout/compiled.js'
import type {Condition} from '../../planout/facts.js'
import {argument} from '../../planout/nodes.js'
import {areEqual, type Value} from '../../planout/values.js'
import {RUNTIMES} from '../../runtimes/index.js'
import {hashedString, lower} from '../../runtimes/scripts.js'
import {canonicalJson} from '../../source/json-value.js'
import type {Problem} from '../../source/problem.js'
import {placeOf, type Span} from '../../source/span.js'
import {quote} from '../../source/words.js'
import type {Check} from '../check.js'
import {reasonerFor} from '../solver/reasoner.js'

interface Hashed {
  string: string
  at: Span
  /** The experiment or namespace that it is in, and the experiment or member. */
  entry: string
  experiment?: Experiment
  conditions: Condition[]
}

const textOf = (node: ScriptNode): string => canonicalJson(toCompiled(node))

/** A condition as simple tests that all hold or fail: `!(a || b)` is `a` failing and `b` failing. */
function simplified({test, holds}: Condition): Condition[] {
  if (test.kind !== 'call') return [{test, holds}]
  const [value, values] = [argument(test, 'value'), argument(test, 'values')]
  if (test.op === 'not' && value) return simplified({test: value, holds: !holds})
  const splits = test.op === (holds ? 'and' : 'or') && values?.kind === 'list'
  return splits ? values.items.flatMap((item) => simplified({test: item, holds})) : [{test, holds}]
}

function equality({test, holds}: Condition): {subject: string; value: Value} | undefined {
  const sides = holds && test.kind === 'call' && test.op === 'equals' ? test.args.map(({value}) => value) : []
  const [constant, other] = [sides.find((side) => side.kind === 'value'), sides.find((side) => side.kind !== 'value')]
  return constant && other && {subject: textOf(other), value: constant.value}
}

function contradict(a: Condition, b: Condition): boolean {
  const [x, y] = [equality(a), equality(b)]
  return x && y
    ? x.subject === y.subject && !areEqual(x.value, y.value)
    : a.holds !== b.holds && textOf(a.test) === textOf(b.test)
}

function bothReachable(a: Hashed, b: Hashed, project: Project): boolean {
  if (a.experiment === b.experiment)
    return !a.conditions.some((one) => b.conditions.some((other) => contradict(one, other)))
  if (a.entry === b.entry && a.experiment && b.experiment) return false
  const [one, other] = [a.experiment?.when, b.experiment?.when]
  return !one || !other || reasonerFor(project).satisfiable(one, other)
}

function hashedStrings(project: Project): Hashed[] {
  return project.experiments.flatMap((entry) => {
    const experiments = (entry.kind === 'namespace' ? entry.members : [entry]).filter(
      ({status}) => status !== 'completed',
    )
    const draws = experiments.flatMap((experiment) =>
      lower(experiment, project.operators).facts.draws.flatMap((draw): Hashed[] => {
        const string = hashedString(draw, experiment)
        return string === undefined
          ? []
          : [{string, at: draw.node.at, entry: entry.name, experiment, conditions: draw.conditions.flatMap(simplified)}]
      }),
    )
    if (entry.kind !== 'namespace') return draws
    const string = `${RUNTIMES[entry.runtime].namespaces!.segmentPrefix(entry.salt)}<${entry.unit}>`
    return [{string, at: entry.at, entry: entry.name, conditions: []}, ...draws]
  })
}

/** No user reaches two draws that hash the same string. */
export const sharedSalt: Check = ({project}) => {
  const seen = new Map<string, Hashed[]>()
  return hashedStrings(project).flatMap((draw): Problem[] => {
    const earlier = seen.get(draw.string) ?? []
    // Two experiments of one name are a duplicate-name, and that is the mistake.
    const namesake = (other: Hashed): boolean =>
      other.entry === draw.entry &&
      other.experiment?.name === draw.experiment?.name &&
      (other.experiment !== draw.experiment || !draw.experiment)
    const twin = earlier.find((other) => !namesake(other) && bothReachable(other, draw, project))
    seen.set(draw.string, [...earlier, draw])
    if (!twin) return []
    const message = `This draw hashes ${quote(draw.string)}, as the one at ${placeOf(twin.at)} does, so each user's outcome in one decides the other.`
    return [
      {
        code: 'shared-salt',
        at: draw.at,
        message,
        hint: 'Give one of them another salt, unless they are meant to move together.',
        subject: draw.experiment?.name ?? draw.entry,
      },
    ]
  })
}
