import {formatMoment} from '../../core/base/time.js'
import {sampleGroupPrefix} from '../../core/engine/conditions.js'
import type {AttributeType, Expression, Primitive} from '../../core/model/expression.js'
import type {Project} from '../../core/model/project.js'
import {USER_ID} from '../../core/model/queries.js'
import {compileExpression, type Users} from '../../core/rules/functions.js'
import {listHas, listMember, listSize} from '../../core/rules/user-list.js'
import {versionOfKey} from '../../core/rules/versions.js'
import {attributesIn, partsOf} from '../../core/rules/walk.js'
import {TextHash} from '../../core/runtimes/hashing/text-hash.js'
import {planout} from '../../core/runtimes/planout.js'
import {examplesOf, finiteMembers} from './examples.js'
import type {Meaning} from './formula.js'
import type {Solution} from './search.js'
import {contains, type PointSet} from './sets.js'
import {completions, mayPass, type TextTest, textTest} from './text-tests.js'

/** Tries for one user, and for all those of one project. */
const TRIES_PER_USER = 30_000
const TRIES_PER_PROJECT = 1_500_000

/** A requirement that only trying values can meet: a hash, a long list, or arithmetic. */
interface Trial {
  meaning: Meaning & {kind: 'sample' | 'list' | 'term' | 'known'}
  subject: Expression
  set: PointSet
}

export interface Witness {
  /** Each attribute that matters, the ID included, as a user would type it. */
  values: Map<string, string>
  /** Whether these values were seen to meet every requirement. */
  verified: boolean
}

function trialsOf(solution: Solution): Trial[] {
  return [...solution].flatMap(([{meaning}, set]) =>
    'attribute' in meaning || meaning.kind === 'mistake'
      ? []
      : [{meaning, subject: 'id' in meaning ? meaning.id : meaning.term, set}],
  )
}

function textTestsOf(trials: Trial[]): TextTest[] {
  return trials.flatMap(
    ({meaning, subject, set}) => (meaning.kind === 'term' && textTest(subject, contains(set, 1))) || [],
  )
}

function domainOf(solution: Solution, kind: 'attribute' | 'presence', name: string): PointSet | undefined {
  return [...solution].find(
    ([{meaning}]) => meaning.kind === kind && 'attribute' in meaning && meaning.attribute.name === name,
  )?.[1]
}

const spell = (type: AttributeType, value: Primitive): string =>
  type === 'version' ? versionOfKey(value as string) : type === 'date' ? formatMoment(value as number) : String(value)

/** Turns solutions into real users, by the same functions that evaluate rules. */
export class WitnessFinder {
  private readonly values = new Map<string, Primitive | undefined>()
  private readonly users: Users
  private tries = TRIES_PER_PROJECT

  constructor(private readonly project: Project) {
    const about = <T>(id: Expression, answer: (text: string) => T): (() => T | undefined) => {
      const value = compileExpression(id, this.users)
      return () => (value(0) === undefined ? undefined : answer(String(value(0))))
    }
    this.users = {
      attribute:
        ({name}) =>
        () =>
          this.values.get(name),
      sample: (group, id) => about(id, (text) => new TextHash(planout, sampleGroupPrefix(group), text).uniform()),
      inList: (name, id) => about(id, (text) => listHas(project.lists.get(name)!, text)),
    }
  }

  /** False when no text can be as the solution requires, or none of the IDs that it names hashes or is listed so. */
  readonly feasible = (solution: Solution): boolean => {
    const trials = trialsOf(solution).filter(
      (trial) => ('id' in trial.meaning && trial.subject.kind === 'attribute') || textTestsOf([trial]).length > 0,
    )
    return [...new Set(trials.flatMap(({subject}) => attributesIn(subject)))].every((name) => {
      const domain = domainOf(solution, 'attribute', name)
      const members = domain && finiteMembers(domain)
      const own = trials.filter(({subject}) => attributesIn(subject)[0] === name)
      const [tests, textTests] = [own.map((trial) => this.compile(trial)), textTestsOf(own)]
      if (textTests.length > 0 && !mayPass(textTests, domain ?? [''])) return false
      return !members || this.tries <= 0 || members.some((member) => this.passes(tests, name, member))
    })
  }

  find(solution: Solution): Witness {
    const trials = trialsOf(solution)
    const mentioned = [...solution.keys()].flatMap(({meaning}) =>
      'attribute' in meaning ? [meaning.attribute.name] : [],
    )
    const names = [...new Set([USER_ID, ...mentioned, ...trials.flatMap(({subject}) => attributesIn(subject))])]
    const typeOf = (name: string): AttributeType => this.project.settings.attributes.get(name)!.type
    const absent = (name: string): boolean => !contains(domainOf(solution, 'presence', name) ?? [1], 1)
    const present = names.filter((name) => !absent(name))
    const concerning = (name: string): Trial[] => trials.filter(({subject}) => attributesIn(subject).includes(name))
    const candidates = (name: string): Iterable<Primitive> =>
      this.candidates(name, typeOf(name), domainOf(solution, 'attribute', name), concerning(name))

    this.values.clear()
    for (const name of present) this.values.set(name, firstOf(candidates(name)))
    // Each attribute in turn is varied until the requirements on it hold.
    for (const name of present) {
      const [tests, first] = [concerning(name).map((trial) => this.compile(trial)), this.values.get(name)]
      let found = tests.length === 0
      let left = Math.min(TRIES_PER_USER, Math.max(this.tries, 50))
      for (const candidate of found ? [] : candidates(name))
        if ((found = this.passes(tests, name, candidate)) || --left < 0) break
      if (!found) this.values.set(name, first)
    }
    const known = present.filter((name) => this.values.get(name) !== undefined)
    return {
      values: new Map(known.map((name) => [name, spell(typeOf(name), this.values.get(name)!)])),
      verified: known.length === present.length && trials.every((trial) => this.compile(trial)()),
    }
  }

  /** IDs worth trying, where the solution spells or lists them. `complete` says that no other will do. */
  idsFor(solution: Solution): {ids: Iterable<Primitive>; complete: boolean} {
    const domain = domainOf(solution, 'attribute', USER_ID)
    const trials = trialsOf(solution).filter(({subject}) => attributesIn(subject).includes(USER_ID))
    const members = domain && finiteMembers(domain)
    if (members) return {ids: members.sort((a, b) => a.length - b.length), complete: true}
    const anyWillDo = !domain && trials.every(({meaning}) => meaning.kind === 'sample')
    return {ids: anyWillDo ? [] : this.candidates(USER_ID, 'string', domain, trials), complete: false}
  }

  private passes(tests: (() => boolean)[], name: string, value: Primitive): boolean {
    this.tries--
    this.values.set(name, value)
    return tests.every((test) => test())
  }

  private compile({meaning, subject, set}: Trial): () => boolean {
    const value =
      meaning.kind === 'sample' ? this.users.sample(meaning.group, subject) : compileExpression(subject, this.users)
    return () => {
      const result = value(0)
      if (meaning.kind === 'known') return contains(set, Number(result !== undefined))
      if (result === undefined) return false
      if (meaning.kind === 'list') return contains(set, Number(listHas(meaning.list, String(result))))
      return contains(
        set,
        meaning.kind === 'sample' ? 100 * (result as number) : typeof result === 'boolean' ? Number(result) : result,
      )
    }
  }

  private *candidates(
    name: string,
    type: AttributeType,
    domain: PointSet | undefined,
    trials: Trial[],
  ): Generator<Primitive> {
    const isText = type === 'string' || type === 'version'
    const set = domain ?? (type === 'bool' ? [0, 2] : [isText ? '' : -Infinity])
    const members = type === 'string' ? finiteMembers(set) : undefined
    if (members) return yield* members
    const isId = name === USER_ID || trials.some(({meaning}) => 'id' in meaning)
    const textTests = textTestsOf(trials).filter(({attribute}) => attribute === name)
    const completed = (stem: string): string[] => [stem, ...completions(stem, textTests)]
    if (type !== 'string') yield* examplesOf(set, type)
    else if (!isId)
      yield* examplesOf(set, type).flatMap((stem) => completed(String(stem)).filter((text) => contains(set, text)))
    if (type === 'bool' || type === 'version') return

    const list = trials.flatMap(({meaning, set: wanted}) =>
      meaning.kind === 'list' && contains(wanted, 1) ? [meaning.list] : [],
    )[0]
    const marks = trials.flatMap(({subject, set: wanted}) => [
      ...wanted,
      ...partsOf(subject).flatMap((part) => (part.kind === 'literal' ? [part.value] : [])),
    ])
    const stems =
      type === 'string'
        ? ['', ...examplesOf(set, type)]
        : [...new Set([...examplesOf(set, type), ...marks.map(Number).filter(Number.isFinite)])]
    for (let n = 1; n <= (list ? listSize(list) : TRIES_PER_USER); n++) {
      const listed = list && listMember(list, n - 1)
      const options =
        listed !== undefined
          ? [isText ? listed : Number(listed)]
          : stems.flatMap((stem): Primitive[] =>
              isText ? completed(`${stem}${n}`) : [Math.round(Number(stem)) + n - 1, Math.round(Number(stem)) - n],
            )
      yield* options.filter((option) => contains(set, option as string | number))
    }
  }
}

function firstOf<T>(items: Iterable<T>): T | undefined {
  for (const item of items) return item
  return undefined
}
