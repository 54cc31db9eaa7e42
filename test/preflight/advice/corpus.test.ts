import {expect, it} from 'vitest'
import {untestedClaims} from '../../support/claims.js'
import {diagnose, read, ROOT} from '../../support/projects.js'

const corpus = (name) =>
  read(ROOT, `test/fixtures/advice/${name}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

async function isFound({kind, places, files}) {
  const isNear = ({file, line}) => places.some((place) => place.file === file && Math.abs(place.line - line) <= 2)
  const diagnostics = await diagnose(files)
  // An error or a warning would fail a project that passes without advice.
  expect(diagnostics.filter(({severity}) => severity !== 'advice')).toEqual([])
  expect(untestedClaims(diagnostics)).toEqual([])
  return diagnostics.some((diagnostic) => diagnostic.code === kind && isNear(diagnostic))
}

it.each(corpus('mistakes'))('the planted mistake $name is found as $kind', async (mistake) => {
  expect(await isFound(mistake)).toBe(true)
})

it.each(corpus('clean'))('the clean project $name has no finding', async ({files}) => {
  expect(await diagnose(files)).toEqual([])
})

it('does not call the rest of a script dead where a test fails for everyone', async () => {
  const {files} = corpus('mistakes').find(({name}) => name === 'text-attribute-against-number')
  expect((await diagnose(files)).map(({code}) => code)).toEqual(['bad-value'])
})
