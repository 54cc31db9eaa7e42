import path from 'node:path'
import {type SourceFile, startOf} from '../../core/base/span.js'
import type {Design, Experiment, Named} from '../../core/model/project.js'
import type {ScriptNode} from '../../core/model/script.js'
import {analyze} from '../../core/planout/analysis/analyze.js'
import {operatorTable} from '../../core/planout/operators.js'
import {runtimeNames} from '../../core/runtimes/index.js'
import {planoutChecksum} from '../languages/planout/checksum.js'
import {field, type Located, scalarOf, textOf} from '../source/located.js'
import {readDesign} from './shared/designs.js'
import {readMeasures} from './shared/measures.js'
import {about, labelsOf, nameOf, oneOf, readCondition, type Reading} from './shared/reading.js'
import {experimentSchema} from './shared/schemas.js'
import {readArm, readForce, readStage, readStages, USUAL_STAGE} from './shared/stages.js'
import {type MeantKeys, validate} from './shared/validate.js'

/** The part of an experiment that a file and a namespace's `add` write alike. */
export type Body = Omit<Experiment, keyof Named | 'runtime' | 'unit' | 'salt'>

function namedAfter(file: SourceFile): Named {
  return {name: path.posix.parse(file.path).name, at: startOf(file)}
}

function saltOf({name}: Named, written: string | undefined): Pick<Experiment, 'salt' | 'saltIsName'> {
  return {salt: written ?? name, saltIsName: written === undefined}
}

/** The body of an experiment whose format has nothing but a design. */
export function plainBody(design: Design, format: Body['format'], entryAt = design.at): Body {
  return {kind: 'experiment', entryAt, format, description: '', ...USUAL_STAGE, labels: {}, design}
}

export function readBody(entry: Located, meant: MeantKeys, reading: Reading): Body | undefined {
  const {vocabulary, report} = reading
  const design = readDesign(entry, meant, report)
  const when = readCondition(field(entry, 'when'), vocabulary, report)
  const stage = readStage(entry, USUAL_STAGE, meant, report)
  const stages = readStages(entry, stage, meant, reading)
  const force = readForce(field(entry, 'force'), report)
  const measures = readMeasures(entry, report)
  if (!design) return undefined
  return {
    ...plainBody(design, 'experiment', entry.at),
    description: textOf(field(entry, 'description')) ?? '',
    ...stage,
    ...measures,
    stages,
    force,
    when,
    labels: labelsOf(field(entry, 'labels')),
    goal: textOf(field(entry, 'goal')),
    control: readArm(field(entry, 'control'), report),
  }
}

/** With no unit declared: the project's, or if a script never reads that, the first input it uses as a unit. */
function inferUnit(design: Design, {settings, operators}: Reading): string {
  if (design.kind !== 'script') return settings.unit
  const {inputs, unitInputs} = analyze(design.script, operatorTable(operators))
  return inputs.has(settings.unit) ? settings.unit : (unitInputs[0] ?? settings.unit)
}

export function readExperiment(root: Located, reading: Reading): Experiment[] {
  const named = nameOf(field(root, 'name')) ?? namedAfter(root.at.file)
  const report = about(named.name, reading.report)
  const body = readBody(root, validate(root, experimentSchema, report), {...reading, report})
  if (!body) return []
  const own = field(root, 'runtime')
  const runtime =
    reading.forcedRuntime ??
    (own
      ? oneOf(
          own,
          runtimeNames(({accepts}) => accepts.variants),
        )
      : reading.settings.runtime)
  const unit = scalarOf(field(root, 'unit'))?.text || inferUnit(body.design, reading)
  const salt = reading.salt ?? textOf(field(root, 'salt'))
  return [
    {...named, ...body, runtime: runtime ?? 'planout', unit, unitAt: field(root, 'unit')?.at, ...saltOf(named, salt)},
  ]
}

/** A `.planout` file or compiled JSON, as an experiment named after the file. */
export function scriptExperiment(
  file: SourceFile,
  script: ScriptNode,
  compiled: Located | undefined,
  reading: Reading,
): Experiment {
  const named = namedAfter(file)
  const design: Design = {kind: 'script', at: named.at, script}
  return {
    ...named,
    ...plainBody(design, 'script'),
    runtime: reading.forcedRuntime ?? reading.settings.runtime,
    unit: inferUnit(design, reading),
    ...saltOf(named, reading.salt),
    checksum: compiled && planoutChecksum(compiled),
  }
}
