import {describe, expect, it} from 'vitest'
import {diagnose, read, ROOT} from '../../support/projects.js'

const corpus = (name) =>
  read(ROOT, `test/fixtures/advice/${name}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

/** Mistakes that lint does not find, and why. One that it comes to find must leave this list. */
const MISSES = {
  'v2-before-v1': 'the guess is judged by words such as "new" and "old", and not by version numbers',
}

async function isFound({kind, places, files}) {
  const isNear = ({file, line}) => places.some((place) => place.file === file && Math.abs(place.line - line) <= 2)
  const diagnostics = await diagnose(files)
  // An error or a warning would fail a project that passes without advice.
  expect(diagnostics.filter(({severity}) => severity !== 'advice')).toEqual([])
  return diagnostics.some((diagnostic) => diagnostic.code === kind && isNear(diagnostic))
}

describe('a planted mistake', () => {
  const mistakes = corpus('mistakes')

  it.each(mistakes.filter(({name}) => !(name in MISSES)))('$name is found as $kind', async (mistake) => {
    expect(await isFound(mistake)).toBe(true)
  })

  it.each(Object.entries(MISSES))('%s is missed: %s', async (missed) => {
    expect(await isFound(mistakes.find(({name}) => name === missed))).toBe(false)
  })
})

it.each(corpus('clean'))('the clean project $name has no finding', async ({files}) => {
  expect(await diagnose(files)).toEqual([])
})
