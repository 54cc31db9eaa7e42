/** Null where the answer rests on something that the SDK does not know. It fails, and so does its negation. */
export type Verdict = boolean | null
export type Test<Subject> = (subject: Subject) => Verdict

/** The SDK throws here, and takes the whole condition to have failed. */
export class Malformed extends Error {}

/** The SDK has an answer here that is not reproduced. */
export class NotReproduced extends Error {}

export function throwing(error: Error): () => never {
  return () => {
    throw error
  }
}

export function not<Subject>(test: Test<Subject>): Test<Subject> {
  return (subject) => {
    const verdict = test(subject)
    return verdict === null ? null : !verdict
  }
}

function firstTo<Subject>(decisive: boolean, tests: Test<Subject>[]): Test<Subject> {
  if (tests.length === 1) return tests[0]!
  return (subject) => {
    let verdict: Verdict = !decisive
    for (const test of tests) {
      const next = test(subject)
      if (next === decisive) return decisive
      if (next === null) verdict = null
    }
    return verdict
  }
}

export function every<Subject>(tests: Test<Subject>[]): Test<Subject> {
  return firstTo(false, tests)
}

/** As in the SDK, an empty list passes. */
export function some<Subject>(tests: Test<Subject>[]): Test<Subject> {
  return tests.length === 0 ? () => true : firstTo(true, tests)
}
