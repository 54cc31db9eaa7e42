import type {Problem} from '../../../../core/base/problem.js'
import type {Span} from '../../../../core/base/span.js'
import {quote} from '../../../../core/base/words.js'
import type {Experiment, Variant} from '../../../../core/model/project.js'
import {controlVariant} from '../../../../core/model/queries.js'
import {namesBaseline} from '../names.js'
import {isMisspeltValue, stemOf, wordsOf} from '../spelling.js'
import type {Advisor} from '../study.js'

const namesChange = (name: string): boolean =>
  /^(?:new|treatment|treated|test|experiment|experimental|challenger|redesign)\b|^(?:on|enabled)$/.test(stemOf(name))

const namesPlain = (name: string): boolean =>
  /^(?:classic|standard|basic|normal|regular|plain|simple)\b/.test(stemOf(name))

/** Phrases in which "control" names a feature. */
const FEATURE =
  /\b(?:remote|cruise|parental|access|volume|version|quality|voice|gesture|playback|privacy|segmented) control\b|\bcontrol (?:panel|cent(?:er|re)|bar|room)\b/

/** As `checkout-v1` is to `checkout-v2`. */
function isEarlierVersion(name: string, other: string): boolean {
  const [a, b] = [name, other].map((each) => /^(|.*[-_ ])v(\d+)$/i.exec(each))
  return !!a && !!b && a[1] === b[1] && Number(a[2]) < Number(b[2])
}

/** The variant that looks more like the control than the guess does. */
function likelierThan(guess: Variant, variants: Variant[]): Variant | undefined {
  if (namesBaseline(guess.name)) return undefined
  const others = variants.filter((variant) => variant !== guess)
  const words = wordsOf(guess.name)
  const baseline = others.find(
    ({name}) =>
      namesBaseline(name) ||
      isMisspeltValue(name, 'control') ||
      ['no', 'no ', 'without '].some((no) => stemOf(name) === `${no}${stemOf(guess.name)}`),
  )
  // `control-gray` is a control unless another variant claims to be; `parental-controls` never is.
  if (words.includes('control') && !namesChange(guess.name) && !FEATURE.test(words.join(' '))) {
    if (words[0] === 'control') return guess === variants[0] ? undefined : baseline
    return baseline ?? others.find(({name}) => namesPlain(name))
  }
  const byAccident = /control/i.test(guess.name) && guess !== variants[0]
  const earlier = others.find(({name}) => isEarlierVersion(name, guess.name))
  return (
    baseline ??
    earlier ??
    (byAccident || namesChange(guess.name) ? others.find(({name}) => !namesChange(name)) : undefined)
  )
}

function amongVariants(experiment: Experiment, variants: Variant[]): Problem[] {
  const guess = controlVariant(experiment, variants)
  const likelier = likelierThan(guess, variants)
  if (!likelier) return []
  const byName = variants.filter(({name}) => /control/i.test(name)).length === 1
  return [
    {
      code: 'guessed-control',
      at: guess.at,
      message: `No control is named, so ${quote(guess.name)} is taken for it, since ${byName ? 'its name contains "control"' : 'it comes first'}. Users outside the test get it, and reports compare against it.`,
      hint:
        experiment.format === 'rocketbucket'
          ? `If ${quote(likelier.name)} is the control, make it the only bucket with "control" in its name.`
          : `Write control: ${quote(likelier.name)}, or name the variant that is.`,
    },
  ]
}

function amongLevels(name: string, at: Span, levels: readonly unknown[]): Problem[] {
  const guess = levels[0]
  const likelier = levels.find(
    (level) =>
      level === 'control' ||
      level === 'baseline' ||
      (guess === 'new' && typeof level === 'string' && namesBaseline(level)),
  )
  if (typeof guess !== 'string' || likelier === undefined || namesBaseline(guess)) return []
  const message = `No control is named, so reports compare against ${quote(guess)}, the first value of ${quote(name)}.`
  return [{code: 'guessed-control', at, message, hint: `Write control: {${name}: ${likelier as string}}.`}]
}

/** Where no control is named, the one that is guessed looks like one. */
export const guessedControl: Advisor = ({experiment, facts}) => {
  const {control, design, format, goal, metrics, status, when} = experiment
  if (control || (status === 'completed' && !when)) return []
  if (design.kind === 'variants') return amongVariants(experiment, design.variants)
  if (format !== 'experiment') return []
  if (design.kind === 'factors') return design.factors.flatMap(({name, at, levels}) => amongLevels(name, at, levels))
  // A script with nothing to measure is analysed elsewhere, where the order of its choices means nothing.
  if (goal === undefined && !metrics?.length) return []
  return facts.draws.flatMap(({node, direct, variable, constants: {choices}}) =>
    direct && node.op.endsWith('Choice') && Array.isArray(choices) ? amongLevels(variable!, node.at, choices) : [],
  )
}
