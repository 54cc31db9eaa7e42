import type {Problem} from '../../../../core/base/problem.js'
import {quote} from '../../../../core/base/words.js'
import type {ScriptNode} from '../../../../core/model/script.js'
import {argument, operandsOf} from '../../../../core/planout/nodes.js'
import {isMisspeltInput} from '../spelling.js'
import type {Advisor, Study} from '../study.js'
import {isProvided, nullChecked, type Read, readsIn, sidesOf} from './reading.js'

/** How other languages spell PlanOut's constants, in lower case. */
const CONSTANTS = new Map([
  ['true', 'true'],
  ['false', 'false'],
  ...['null', 'none', 'nil', 'undefined'].map((word) => [word, 'null'] as const),
])

function meantName(
  read: Read,
  {assignments: sets, experiment: {unit}, project: {settings}}: Study,
): string | undefined {
  // A variable that is made from the input, as in "item = items[0]", is not what the input stands for.
  const derived = sets.filter(({value}) => readsIn(value).some(({name}) => name === read.name))
  const variables = sets.flatMap((set) => (set.at.end <= read.at.start && !derived.includes(set) ? [set.name] : []))
  return [unit, settings.unit, ...variables, ...settings.attributes.keys()].find((name) =>
    isMisspeltInput(read.name, name),
  )
}

function lacksQuotes(reads: Read[], {calls, project, follow}: Study): boolean {
  const {name} = reads[0]!
  const choices = calls.flatMap((node) => {
    const list = argument(node, 'choices')
    // Beside numbers, a name is more likely an input than a word.
    const hasNumbers = (items: ScriptNode[]): boolean =>
      items.some((item) => item.kind === 'value' && typeof item.value === 'number')
    return list?.kind === 'list' && !hasNumbers(list.items) ? list.items : []
  })
  const comparisons = calls
    .flatMap((node) => (node.op === 'equals' ? sidesOf(node) : []))
    .filter(([side]) => reads.includes(side as Read))
  const asWord = (read: Read): boolean => choices.includes(read) || comparisons.some(([side]) => side === read)
  if (reads.every(asWord) && reads.some((read) => choices.includes(read))) return true
  return comparisons.some(([, other]) => {
    const declared = other.kind === 'get' ? project.settings.attributes.get(other.name)?.choices : undefined
    const values = [...(declared ?? []).map(({value}) => value), ...follow().valuesAt(other).listed]
    return values.includes(name)
  })
}

/** `client-version` is a subtraction. */
function hyphenated(read: Read, {calls, project: {settings}}: Study): string | undefined {
  return calls
    .filter((node) => node.op === 'sum' && operandsOf(node).flatMap(readsIn).includes(read))
    .map((node) => readsIn(node).map(({name}) => name))
    .map((names) => names.join('-'))
    .find((name) => settings.attributes.has(name))
}

/** An input needs no declaring, so a slip of the pen makes one, which is null. */
export const misspeltInput: Advisor = (study) => {
  const {experiment, script, facts, project} = study
  return [...facts.inputs.keys()]
    .filter((name) => !facts.variables.includes(name) && !isProvided(name, experiment, project))
    .flatMap((name): Problem[] => {
      const guarded = nullChecked(script)
      const reads = study.reads.filter((read) => read.name === name)
      const [read] = reads
      if (!read || reads.some((each) => guarded.has(each))) return []
      const message = `Nothing sets or declares ${quote(name)}, so it is null for everyone, unless the app passes it in.`
      const found = (hint: string): Problem[] => [{code: 'unset-variable', at: read.at, message, hint}]
      const orDeclare = 'If it is an input, declare it under "attributes".'
      const constant = CONSTANTS.get(name.toLowerCase())
      if (constant) {
        const message = `PlanOut reads ${name} as the name of an input, so it is null for everyone.`
        return [{code: 'unset-variable', at: read.at, message, hint: `Write ${constant}.`}]
      }
      const whole = hyphenated(read, study)
      if (whole?.startsWith(`${name}-`))
        return found(`A script reads ${whole} as a subtraction. Test it in "when", or use a name with no hyphen.`)
      if (lacksQuotes(reads, study)) return found(`For the text, write '${name}'. ${orDeclare}`)
      const meant = meantName(read, study)
      // A script cannot spell a hyphen, so an underscore in its place is no slip.
      return meant && !meant.includes('-') ? found(`Did you mean ${quote(meant)}? ${orDeclare}`) : []
    })
}
